"""Which column is which field."""

from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from scheduler.errors import Fault, Invalid
from scheduler.imports.files.grid import HEADER_WITHIN, Grid
from scheduler.imports.layouts.base import Field, Layout, names_of
from scheduler.imports.report import Match, Report
from scheduler.imports.tables import hints
from scheduler.imports.tables.doubts import doubts_about
from scheduler.imports.tables.headers import LOOSE, Fit, Header, Headers, Title
from scheduler.imports.values.dates import are_dates
from scheduler.imports.values.numbers import readings
from scheduler.imports.values.texts import Cell, is_blank, shown
from scheduler.models import Plant

SAMPLES = 3
CHOSEN = -10 * LOOSE  # The rank of a match that the user made.


class Candidate(NamedTuple):
    """A column, with the fields that it could be, likeliest first."""

    position: int
    label: str
    samples: list[Cell]
    fits: list[Fit]


def match_columns(
    header: Header, body: Grid, headers: Headers, chosen: Mapping[str, str], plant: Plant, report: Report
) -> tuple[dict[int, Field], dict[int, str]]:
    """The field of each column that has one, and the name of each column of a matrix.

    `chosen` gives the field for a label, or "" to leave it out.
    """
    layout = headers.layout
    candidates = _candidates(header, body, headers)
    named = {each.fits[0].field.name for each in candidates if each.fits}
    for candidate in candidates:
        if candidate.label in chosen:
            name = chosen[candidate.label]
            candidate.fits[:] = [Fit(CHOSEN, layout.by_name[name])] if name in layout.by_name else []
    _give_units_to_their_times(candidates, layout)
    _let_cells_decide(candidates, layout, plant)
    _fill_required(candidates, layout)
    _adopt(candidates, layout)
    _match_keywords([each for each in candidates if each.label not in chosen], candidates, named, layout)
    matched = _assign(candidates, body)
    unmatched = [each for each in candidates if each.position not in matched and each.label not in chosen]
    across = _across(unmatched, header, body, {field.name for field in matched.values()}, layout)
    labels = {each.label: each.position for each in unmatched if each.position not in across}
    doubts = doubts_about(labels, matched, body, headers, report)
    report.fields = {field.name: field.label for field in layout.fields}
    for position, label, samples, _ in candidates:
        is_titled = position < len(header.titles) and header.titles[position].text
        if position not in across and (samples or is_titled or position in matched):
            examples = list(islice(dict.fromkeys(map(shown, samples)), SAMPLES))
            name = matched[position].name if position in matched else ""
            report.columns.append(Match(label, name, examples, is_doubtful=label in doubts))
    report.faults += [Fault(message, label) for label, message in doubts.items()]
    _refuse_rivals(matched, candidates)
    return matched, across


def _across(free: list[Candidate], header: Header, body: Grid, present: set[str], layout: Layout) -> dict[int, str]:
    names = {}
    for position, _, samples, _ in free if layout.across else []:
        if position < len(header.titles) and (text := header.titles[position].exact):
            cells = samples or [row.at(position) for row in body if row.has(position)]
            names[position] = layout.name_across(text, cells, present)
    return {position: name for position, name in names.items() if name}


def _candidates(header: Header, body: Grid, headers: Headers) -> list[Candidate]:
    width = max([len(header.titles), *(len(row.cells) for row in body)])
    titles = header.titles if header.number else [Title(field.heading) for field in headers.layout.template]
    top = body[:HEADER_WITHIN]
    candidates = []
    for position, label in enumerate(header.labels(width)):
        samples = [row.at(position) for row in top if not is_blank(row.at(position))]
        fits = headers.fits(titles[position]) if position < len(titles) else []
        candidates.append(Candidate(position, label, samples, _likeliest_first(fits, samples)))
    return candidates


def _likeliest_first(fits: list[Fit], samples: list[Cell]) -> list[Fit]:
    """`Operation` is a step's number or its name, by what it holds."""
    if len(fits) < 2:
        return list(fits)
    is_numeric = all(readings(shown(cell)) for cell in samples)
    readable = [fit for fit in fits if _reads(fit.field, samples)]
    return sorted(readable or fits, key=lambda fit: (is_numeric and not fit.field.is_number, fit.rank))


def _reads(field: Field, samples: list[Cell]) -> bool:
    """Most of them, since a few bad cells are faults and do not make it another column."""
    readable = 0
    for cell in samples:
        with suppress(ValueError):
            field.read(cell)
            readable += 1
    return 2 * readable > len(samples)


def _give_units_to_their_times(candidates: list[Candidate], layout: Layout) -> None:
    """SAP has a column `Unit` after each time."""
    units = [each for each in candidates[1:] if each.fits and each.fits[0].field.name == "unit"]
    for unit in units if len(units) > 1 else []:
        before = candidates[unit.position - 1].fits
        if before and before[0].field.is_duration and unit.fits[0].rank != CHOSEN:
            unit.fits[:] = [Fit(0, layout.by_name[name]) for name in before[0].field.completed_by[:-1]]


def _adopt(candidates: list[Candidate], layout: Layout) -> None:
    """Let the layout say what a header means whose meaning depends on the other columns."""
    adopted = layout.adopt({each.fits[0].field.name for each in candidates if each.fits})
    for candidate in candidates:
        names = [(fit.rank, fit.field.name) for fit in candidate.fits]
        names = [(rank, name if rank == CHOSEN else adopted.get(name, name)) for rank, name in names]
        candidate.fits[:] = [Fit(rank, layout.by_name[name]) for rank, name in names if name in layout.by_name]


def _match_keywords(free: list[Candidate], candidates: list[Candidate], named: set[str], layout: Layout) -> None:
    """For the fields that no header names in full. Two columns that fit one are rivals, so the user is asked."""
    for keywords in layout.keywords:
        field = layout.by_name[keywords.field]
        fields = {each.position: each.fits[0].field.name for each in candidates if each.fits}
        if field.name in {*named, *fields.values()}:
            continue
        for position, label, samples, fits in free:
            is_placed = not keywords.beside or keywords.beside in (fields.get(position - 1), fields.get(position + 1))
            if fits or not is_placed or not keywords.are_in(" ".join(hints.words(label))):
                continue
            if are_dates(samples) if field.is_date else _reads(field, samples):
                fits.append(Fit(LOOSE, field))


def _let_cells_decide(candidates: list[Candidate], layout: Layout, plant: Plant) -> None:
    """`Material` may be the product or its steel. Of the columns that could be a code, those that hold one go first."""
    for field in layout.fields:
        rivals = [each for each in candidates if field.refers_to and any(fit.field is field for fit in each.fits)]
        if len(rivals) < 2 or any(fit.rank == CHOSEN for each in rivals for fit in each.fits):
            continue
        names = names_of(getattr(plant, field.refers_to))
        for each in rivals:
            if 2 * sum(shown(cell) in names for cell in each.samples) > len(each.samples):
                each.fits[:] = [Fit(fit.rank - 2 * LOOSE * (fit.field is field), fit.field) for fit in each.fits]


def _fill_required(candidates: list[Candidate], layout: Layout) -> None:
    """A required field takes its likeliest column, even if that column is likelier to be a later field."""
    for field in layout.fields:
        offers = [(fit.rank, each.position) for each in candidates for fit in each.fits if fit.field is field]
        if field.required and offers:
            rank, position = min(offers)
            candidates[position].fits[:] = [Fit(rank, field)]


def _assign(candidates: list[Candidate], body: Grid) -> dict[int, Field]:
    """Each field goes to its likeliest column. A column that loses may still take a field that nobody claimed."""
    matched: dict[int, Field] = {}
    for turn in range(max((len(each.fits) for each in candidates), default=0)):
        claims: dict[Field, dict[int, int]] = defaultdict(dict)
        for each in candidates:
            if each.position in matched or turn >= len(each.fits) or each.fits[turn].field in matched.values():
                continue
            rank, field = each.fits[turn]
            # To drop either of two times would be a guess, unless the user or the ERP's dialect says which.
            claims[field][each.position] = min(rank, 0) if field.is_duration else rank
        for field, ranks in claims.items():
            winners = _winners(ranks, body)
            if turn == 0 or len(winners) == 1:
                matched |= dict.fromkeys(winners, field)
    return dict(sorted(matched.items()))


def _winners(ranks: dict[int, int], body: Grid) -> list[int]:
    first, *others = (position for position, rank in ranks.items() if rank == min(ranks.values()))
    return [first, *(other for other in others if any(row.at(other) != row.at(first) for row in body))]


def _refuse_rivals(matched: dict[int, Field], candidates: list[Candidate]) -> None:
    first: dict[Field, str] = {}
    faults = []
    for position, field in matched.items():
        label = candidates[position].label
        if first.setdefault(field, label) != label:
            faults.append(
                Fault(f"Both {first[field]} and {label} could be {field.label}. Match only one to it.", label)
            )
    if faults:
        raise Invalid(faults)
