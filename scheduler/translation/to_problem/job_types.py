"""Job types as a problem's: their names, how their pieces are counted, and the routes that their lots share."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import chain, count

from scheduler.translation import snapshots
from scheduler.translation.snapshots import Quantity
from scheduler.translation.to_problem.possible import Possibilities
from scheduler.translation.to_problem.routes import RouteWriter, Yield, with_one_end
from scheduler.translation.to_problem.under_way import Hold
from solvers.model.values import MAX_NAME
from solvers.problem import JobType, Route


def free_name(stem: str, is_taken: Callable[[str], bool]) -> str:
    endings = chain([""], (f" ({number})" for number in count(2)))
    return next(name for ending in endings if not is_taken(name := stem[: MAX_NAME - len(ending)] + ending))


def scale_of(quantities: Iterable[Quantity | None]) -> int:
    """The least power of ten that makes them all whole."""
    scale = 1
    for quantity in quantities:
        while isinstance(quantity, Decimal) and quantity * scale % 1:
            scale *= 10
    return scale


class JobTypeWriter:
    """Writes the job types of these orders. `written` fills as it goes.

    `taken` are names that a job type may not have. `batch_scale` and `batch_families` are given where the
    problem's ovens have them already.
    """

    def __init__(
        self,
        orders: Sequence[snapshots.Order],
        possibilities: Possibilities,
        *,
        taken: Iterable[str] = (),
        batch_scale: int | None = None,
        batch_families: Mapping[str, Mapping[str, str]] | None = None,
    ) -> None:
        plant = possibilities.plant
        self.possibilities = possibilities
        self.written: dict[snapshots.JobType, JobType] = {}
        self._has_followers = any(order.after for order in orders)
        self._routes: dict[tuple[int, int, Yield | None, Quantity | None], tuple[Route, ...]] = {}

        self._scales: dict[snapshots.JobType, int] = {}
        for order in orders:
            self._scales[order.job_type] = max(self._scales.get(order.job_type, 1), scale_of(_quantities(order)))
        # Lots that may share a batch must be counted alike.
        sizes = {code: machine.batch_size for code, machine in plant.machines.items() if machine.batch_size}
        batched = [job_type for job_type in self._scales if sizes and not sizes.keys().isdisjoint(_machines(job_type))]
        self.batch_scale = batch_scale or max([scale_of(sizes.values()), *(self._scales[one] for one in batched)])
        self._scales |= dict.fromkeys(batched, self.batch_scale)

        self._names = {job_type.code for job_type in self._scales if not job_type.order} - set(taken)
        self._taken = {*taken, *self._names, *(job_type.family or "" for job_type in self._scales)}
        self.batch_families = {family: dict(units) for family, units in (batch_families or {}).items()}
        """The problem's name for each of the plant's families that is treated in batches, by unit."""
        self._families = _families_by_unit(batched, self._taken, self.batch_families)

    @property
    def kin(self) -> dict[str, str]:
        """The plant's family for each that was split off by unit."""
        families = self.batch_families.items()
        return {name: family for family, units in families for name in units.values() if name != family}

    def scale(self, order: snapshots.Order) -> int:
        """The pieces in one unit of its quantity: 10 where 12.5 kg are 125 pieces."""
        return self._scales[order.job_type]

    def route_writer(self, order: snapshots.Order) -> RouteWriter:
        return RouteWriter(self.possibilities.grid, self.scale(order), self._has_followers)

    def job_type(self, order: snapshots.Order) -> JobType:
        """Its routes end in stock if those of its first order do."""
        kind = order.job_type
        if kind not in self.written:
            name = kind.code
            if kind.order or name not in self._names:
                stem = " for ".join(filter(None, [kind.code, kind.order]))
                name = free_name(stem, self._taken.__contains__)
                self._taken.add(name)
            routes = kind.routes
            if not routes or not all(self.possibilities.is_staffed(step) for route in routes for step in route.steps):
                routes = order.new_lots[0].routes if order.new_lots else (_unstaffed(order.begun_lots[0].route),)
            family = self._families.get(kind, kind.family)
            self.written[kind] = JobType(
                name=name,
                family=None if family == name else family,
                routes=self._shared_routes(order, routes, None),
                key=kind.id,
                code=None if kind.code == name else kind.code,
                pieces_per_unit=self._scales[kind],
            )
            # Validation has made a tuple of its own, by which the lots that can share it are recognised.
            self._routes[self._key(order, routes, None)] = self.written[kind].routes
        return self.written[kind]

    def _key(
        self, order: snapshots.Order, routes: snapshots.Routes, good: Quantity | None
    ) -> tuple[int, int, Yield | None, Quantity | None]:
        return id(routes), id(order.job_type), Yield(order.item, good) if order.item else None, good

    def routes(self, order: snapshots.Order, lots: snapshots.NewLots) -> tuple[Route, ...]:
        is_any_size = all(route.is_pro_rata(lots.good) for route in lots.routes)
        return self._shared_routes(order, lots.routes, None if is_any_size else lots.good)

    def _shared_routes(
        self, order: snapshots.Order, routes: snapshots.Routes, good: Quantity | None
    ) -> tuple[Route, ...]:
        key = self._key(order, routes, good)
        if key not in self._routes:
            self._routes[key] = tuple(self.route(order, route, good, {}) for route in routes)
        return self._routes[key]

    def route(
        self, order: snapshots.Order, route: snapshots.Route, good: Quantity | None, holds: Mapping[int, Hold]
    ) -> Route:
        """For lots that are to end with `good` pieces, or for lots of any size. `holds` are by step key."""
        scale = self._scales[order.job_type]
        treated = {}
        if good is not None:
            keys = (step.key for step in route.steps)
            treated = dict(zip(keys, route.pieces_in(good, order.job_type.unit), strict=True))
        if order.item:
            route = with_one_end(route)
        return self.route_writer(order).route(
            route,
            gives=Yield(order.item, good) if order.item else None,
            pieces=[in_pieces(treated[step.key], scale) for step in route.steps] if treated else (),
            holds={index: holds[step.key] for index, step in enumerate(route.steps) if step.key in holds},
        )


def without_skills(step: snapshots.Step) -> snapshots.Step:
    return step._replace(needs=tuple(need for need in step.needs if need.machine))


def _unstaffed(route: snapshots.Route) -> snapshots.Route:
    return replace(route, steps=tuple(map(without_skills, route.steps)))


def in_pieces(quantity: Quantity, scale: int) -> int:
    pieces = quantity * scale
    return int(pieces) + (pieces != int(pieces))


def _quantities(order: snapshots.Order) -> Iterable[Quantity | None]:
    yield order.lot_size
    for lots in order.new_lots:
        yield lots.good
        for route in lots.routes:
            if not route.treats_all_alike:
                yield from route.pieces_in(lots.good, order.job_type.unit)
    for lot in order.begun_lots:
        yield from lot.pieces_left.values()


def _machines(job_type: snapshots.JobType) -> set[str]:
    return {option.machine for route in job_type.routes for step in route.steps for option in step.options}


def _families_by_unit(
    batched: Sequence[snapshots.JobType], taken: set[str], names: dict[str, dict[str, str]]
) -> dict[snapshots.JobType, str]:
    """A batch adds up the lots of one family, so 5 kg and 5 pieces get a family each: "resin" and "resin (kg)"."""
    for job_type in sorted(batched, key=lambda job_type: job_type.unit):
        if job_type.family:
            units = names.setdefault(job_type.family, {job_type.unit: job_type.family})
            if job_type.unit not in units:
                units[job_type.unit] = free_name(f"{job_type.family} ({job_type.unit})", taken.__contains__)
                taken.add(units[job_type.unit])
    return {job_type: names[job_type.family][job_type.unit] for job_type in batched if job_type.family}
