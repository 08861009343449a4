"""A problem as it stands part of the way through a schedule, with lots under way and pins."""

from decimal import Decimal

from solvers.formats.documents import dump_problem, parse_problem


def replanned(problem, operations, now, random, share_pinned=0.0, frozen=0, windows=False):
    """The problem as it stands at tick `now` of a schedule, with some of what follows pinned where it is.

    With `windows`, started lots may have a `by`, and a `ready` beside `on`.
    """
    document = dump_problem(problem)
    for machine in document["machines"]:
        spans = machine.get("downtime", [])
        machine["downtime"] = [[max(0, start - now), end - now] for start, end in spans if end > now]
        if now:
            machine["last_family"] = None  # A changeover may be half done.
    for order in document["orders"]:
        order["release"] = max(0, order.get("release", 0) - now)
        for material in order.get("materials", []):
            material["at"] = max(0, material["at"] - now)
    for step in (step for route in routes_in(document) for step in route["steps"] if "earliest" in step):
        step["earliest"] = max(0, step["earliest"] - now)
    _move_stock(document, problem, operations, now)
    lots = {}
    for operation in operations:
        lots.setdefault((operation.order, operation.lot), []).append(operation)
    begun = [lot for lot in lots.values() if lot[0].start < now]
    document["started"] = [_started(problem, lot, now, random, windows) for lot in begun]
    document["fixed"] = [
        _pin(operation._replace(start=operation.start - now), random, whole=operation.start < now + frozen)
        for operation in operations
        if operation.start >= now and (operation.start < now + frozen or random.random() < share_pinned)
    ]
    return parse_problem(document)


def routes_in(document):
    lots = [lot for order in document["orders"] for lot in order.get("lots", [])]
    return [route for owner in document["job_types"] + lots for route in owner.get("routes", [])]


def _move_stock(document, problem, operations, now):
    """The levels at tick `now`, and what is yet to arrive. A running step gives when it ends."""
    for item in document.get("items", []):
        changes = [(0, problem.item_named[item["name"]].stock)]
        changes += [(delivery.at, delivery.quantity) for delivery in problem.item_named[item["name"]].deliveries]
        for operation in (operation for operation in operations if operation.start < now):
            step = problem.step_of(*operation[:4])
            pieces = problem.pieces_of(*operation[:4])
            gives = step.gives if operation.end <= now else ()
            for at, sign, flows in (0, -1, step.takes), (operation.end + step.lag, 1, gives):
                changes += [(at, sign * (f.per_lot + f.per_piece * pieces)) for f in flows if f.item == item["name"]]
        item["stock"] = sum((amount for at, amount in changes if at <= now), Decimal(0))
        item["deliveries"] = [{"at": at - now, "quantity": amount} for at, amount in changes if at > now]


def _started(problem, operations, now, random, windows):
    """Where one lot stands at `now`, given all of its operations."""
    first = operations[0]
    route = problem.routes_of(first.order, first.lot)[first.route]
    history = [operation for operation in operations if operation.start < now]
    # A lot that has ended can say that it still blocks its machine only if that does not begin its wait anew.
    steps = route.steps
    blocking = [op for op in history if op.leave > now and not steps[op.step].gives and not steps[op.step].lag]
    running = [op for op in history if op.end > now or (op in blocking and (windows or not steps[op.step].wait))]
    done = [operation for operation in history if operation not in running]
    entry = {"order": first.order, "lot": first.lot, "route": first.route, "done": [op.step for op in done]}
    on = [
        {"step": op.step, "machine": op.machine, "unit": op.unit, "remaining": _remaining(problem, route, op, now)}
        for op in running
    ]
    if on:
        entry["on"] = on
    busy = {each["step"] for each in on if each["remaining"]}
    if (busy and not route.forks) or (on and not windows and route.steps[on[0]["step"]].max_wait is None):
        return entry
    future = [operation for operation in operations if operation.start >= now]
    unfinished = busy | {operation.step for operation in future}
    following = (
        [op for op in future if not unfinished & set(route.steps_before(op.step))] if route.forks else future[:1]
    )
    starts = [operation.start - now for operation in following]
    rested = history[-1].end + route.steps[history[-1].step].wait - now
    entry["ready"] = max(0, min([rested, *starts]))
    if windows and starts and random.random() < 0.6:
        entry["by"] = max(starts) + random.choice((0, 0, 2))
    return entry


def _remaining(problem, route, operation, now):
    """A running step is past its setup, so only the crews that stay can stop it."""
    if operation.stints:
        return sum(max(0, end - max(start, now)) for start, end, _ in operation.stints)
    staying = [need.machine for need in route.steps[operation.step].crews if not need.setup_only]
    return problem.clock(operation.machine, *staying).worked(now, max(now, operation.end))


def _pin(operation, random, whole):
    keys = ("route", "machine", "unit", "start")
    if not whole:
        keys = random.choice((keys, ("route", "machine"), ("route", "machine", "start"), ("start",)))
    return {key: getattr(operation, key) for key in ("order", "lot", "step", *keys)}
