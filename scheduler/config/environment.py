"""Reads settings from environment variables, and names the variable when its value is wrong."""

import ipaddress
import os
from typing import Any
from urllib.parse import SplitResult, urlsplit

import psycopg
from psycopg.conninfo import conninfo_to_dict

from scheduler.runtime.errors import StartupError


def text(name: str, default: str = "") -> str:
    return os.environ.get(name, "").strip() or default


def texts(name: str) -> list[str]:
    return text(name).replace(",", " ").split()


def networks(name: str) -> list[str]:
    try:
        return [str(ipaddress.ip_network(network, strict=False)) for network in texts(name)]
    except ValueError as error:
        raise StartupError(f"{name} must be networks, such as 192.168.10.0/24: {error}.") from error


def number(name: str, default: int, *, minimum: int = 1) -> int:
    value = text(name, str(default))
    if not value.isdecimal() or int(value) < minimum:
        raise StartupError(f"{name} must be a whole number of at least {minimum}, not {value!r}.")
    return int(value)


def choice(name: str, *choices: str) -> str:
    """One of the choices, by default the first."""
    value = text(name, choices[0]).lower()
    if value not in choices:
        raise StartupError(f"{name} must be one of {', '.join(choices)}, not {value!r}.")
    return value


def flag(name: str, default: bool = False) -> bool:
    return choice(name, "true", "false", "1", "0") in {"true", "1"} if text(name) else default


def address(name: str, default: str) -> SplitResult:
    try:
        url = urlsplit(text(name, default).rstrip("/"))
        if url.scheme in {"http", "https"} and url.hostname and url.port != 0 and not (url.path or url.username):
            return url
    except ValueError:
        pass
    raise StartupError(f"{name} must be an address with no path, such as https://plan.example.com.")


def database(url: str) -> dict[str, Any]:
    """Django's settings for a PostgreSQL address, read by PostgreSQL's own rules. No error repeats the password."""
    try:
        options = conninfo_to_dict(url)
    except psycopg.ProgrammingError:
        options = {}
    # A bare @ or / in the password spills the rest of it into the parts that a connection error quotes.
    spilled = "@" in f"{options.get('host')}{options.get('dbname')}"
    if spilled or not options.get("dbname"):
        raise StartupError(
            "DATABASE_URL must look like postgresql://USER:PASSWORD@HOST:5432/DATABASE. "
            "In the password, write @ as %40, / as %2F and % as %25."
        )
    keys = {"NAME": "dbname", "USER": "user", "PASSWORD": "password", "HOST": "host", "PORT": "port"}
    parts = {setting: options.pop(key, "") for setting, key in keys.items()}
    return {"ENGINE": "django.db.backends.postgresql", **parts, "OPTIONS": {"connect_timeout": 5, **options}}
