"""Which record here stands for which of the ERP's.

The link is the record's `erp_id`, such as "Tryton 3". So either side can rename it, and it loses nothing.
"""

import re
from collections.abc import Collection, Mapping
from typing import NamedTuple

from scheduler.connectors.petrishop import Row

NAME_LENGTH = 200


class Link(NamedTuple):
    code: str
    erp_id: str
    stored: Row | None


def erp_id(erp_name: str, key: str) -> str:
    return f"{erp_name} {key}"


def by_key(rows: list[Row], erp_name: str) -> dict[str, Row]:
    """Those of our rows that are linked to this ERP, by its key."""
    prefix = erp_id(erp_name, "")
    return {row["erp_id"].removeprefix(prefix): row for row in rows if row["erp_id"].startswith(prefix)}


def clean(name: str) -> str:
    """An ERP's name may hold line breaks and control characters, or be longer than ours."""
    printable = "".join(letter if letter.isprintable() else " " for letter in name)
    return " ".join(printable.split())[:NAME_LENGTH].strip()


def free_code(name: str, link: str, taken: Collection[str]) -> str:
    """The name, or else one like "Saw (Tryton 3)". `taken` is in lower case."""
    name = clean(name)
    makes_a_plain_address = all(part.strip(".") for part in re.split(r"[/\\]", name))
    if makes_a_plain_address and name.casefold() not in taken:
        return name
    suffix = f" ({link})"
    return (name[: NAME_LENGTH - len(suffix)] + suffix).replace("/", "-").replace("\\", "-").strip()


def find_links(
    names: Mapping[str, str], stored: list[Row], erp_name: str, *, reserved: Collection[str] = ()
) -> dict[str, Link]:
    """By the ERP's key. A record with no link, whose code is the ERP's name, is taken to be the same thing."""
    linked = by_key(stored, erp_name)
    unlinked = {row["code"].casefold(): row for row in stored if not row["erp_id"]}
    taken = {code.casefold() for code in (*reserved, *(row["code"] for row in stored))}

    links = {}
    for key, name in names.items():
        ours = linked.get(key) or unlinked.pop(clean(name).casefold(), None)
        code = ours["code"] if ours else free_code(name, erp_id(erp_name, key), taken)
        taken.add(code.casefold())
        links[key] = Link(code, erp_id(erp_name, key), ours)
    return links
