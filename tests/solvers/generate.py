"""Random small problems that mix every feature of the format."""

from random import Random

from solvers.formats.documents import dump_problem, parse_problem
from solvers.search.features import Feature as F
from solvers.service import Options, solve
from solvers.shop.timeline import step_of

FAMILIES = ("steel", "brass", "resin")
SHOP_RULES = frozenset(
    {F.SETUP_CREWS, F.SHARES, F.BATCHES, F.MAX_WAIT, F.SIDE_BY_SIDE, F.MATERIALS, F.EARLINESS, F.STARTED_WINDOW}
)
BASIC_FEATURES = frozenset(F) - SHOP_RULES
NOT_WITH = {
    F.CYCLE_TIME: {F.SETUPS, F.NEEDS, F.WAIT, F.AFTER, F.REPEAT, F.WEIGHTED_TARDINESS},
    F.PERMUTATION: {F.ALTERNATIVE_MACHINES, F.ALTERNATIVE_ROUTES, F.ANY_ORDER, F.CAPACITY},
}


def random_problem(seed, features=BASIC_FEATURES, requires=frozenset(), orders=3, steps=3):
    """A problem with all of `requires` and some of `features`. It always has a schedule."""
    random = Random(seed)
    chosen = _choose(random, features, requires)
    names = [f"M{number}" for number in range(random.randint(2, steps + 1))]
    job_types = [_job_type(random, f"T{number}", names, chosen, steps) for number in range(random.randint(1, orders))]
    document = {
        "machines": [*(_machine(random, name, chosen) for name in names), _crew(random, chosen)],
        "job_types": job_types,
        "orders": [_order(random, number, job_types, chosen) for number in range(random.randint(1, orders))],
        "permutation": F.PERMUTATION in chosen,
        "objective": next((str(f) for f in (F.CYCLE_TIME, F.WEIGHTED_TARDINESS) if f in chosen), "makespan"),
        "repeat": {"cycles": 3, "setup": 1} if F.REPEAT in chosen else None,
    }
    if F.ANY_ORDER in requires:
        used = next(job_type for job_type in job_types if job_type["name"] == document["orders"][0]["job_type"])
        used["routes"][0]["any_order"] = True
    problem = parse_problem(document)
    if chosen & {F.STARTED, F.FIXED}:
        operations = solve(problem, Options(solver="dispatch")).operations
        now = random.choice(operations).start + random.randint(0, 1) if F.STARTED in chosen else 0
        problem = replanned(problem, operations, now, random, share_pinned=0.3 if F.FIXED in chosen else 0)
    return problem


def _choose(random, features, requires):
    chosen = {f for f in sorted(features) if random.random() < (0.15 if f in (*NOT_WITH, F.REPEAT) else 0.5)}
    if F.PERMUTATION not in features:
        chosen.discard(F.CYCLE_TIME)
    chosen |= requires
    if F.CYCLE_TIME in chosen:
        chosen.add(F.PERMUTATION)
    if chosen & {F.CYCLE_TIME, F.REPEAT}:
        chosen -= {F.DOWNTIME, F.RELEASE, F.FIXED, F.STARTED}
    return chosen.difference(*(others for feature, others in NOT_WITH.items() if feature in chosen))


def _downtime(random, chosen):
    starts = random.sample(range(60), random.randint(0, 5)) if F.DOWNTIME in chosen else []
    return [[start, start + random.randint(1, 6)] for start in starts]


def _machine(random, name, chosen):
    machine = {
        "name": name,
        "capacity": random.choice((1, 1, 2)) if F.CAPACITY in chosen else 1,
        "blocking": F.BLOCKING in chosen and random.random() < 0.7,
        "downtime": _downtime(random, chosen),
    }
    if F.SETUPS in chosen and random.random() < 0.7:
        pairs = [(a, b) for a in FAMILIES for b in FAMILIES if random.random() < 0.6]
        machine["setups"] = [{"from": a, "to": b, "duration": random.randint(0, 5)} for a, b in pairs]
        machine["last_family"] = random.choice((None, *FAMILIES))
    return machine


def _crew(random, chosen):
    capacity = random.randint(1, 2) if F.CAPACITY in chosen else 1
    return {"name": "crew", "capacity": capacity, "downtime": _downtime(random, chosen)}


def _job_type(random, name, machines, chosen, steps):
    def route():
        if F.PERMUTATION in chosen:
            return {"steps": [_step(random, [machine], chosen) for machine in machines]}
        usable = [*machines, "crew"] if F.NEEDS in chosen else machines
        widths = [random.randint(1, 2) if F.ALTERNATIVE_MACHINES in chosen else 1 for _ in range(steps)]
        return {
            "any_order": F.ANY_ORDER in chosen and random.random() < 0.6,
            "steps": [_step(random, random.sample(usable, n), chosen) for n in widths[: random.randint(1, steps)]],
        }

    routes = [route() for _ in range(random.randint(1, 2) if F.ALTERNATIVE_ROUTES in chosen else 1)]
    return {"name": name, "family": random.choice(FAMILIES), "routes": routes}


def _step(random, machines, chosen):
    options = [
        {"machine": name, "duration": random.randint(0, 7), "per_piece": random.choice((0, 0, 0.1, 1.5))}
        for name in machines
    ]
    return {
        "options": options,
        "needs": ["crew"] if F.NEEDS in chosen and "crew" not in machines and random.random() < 0.4 else [],
        "pausable": random.random() < 0.7,
        "wait": random.choice((0, 0, 3)) if F.WAIT in chosen else 0,
    }


def _order(random, number, job_types, chosen):
    return {
        "name": f"O{number}",
        "job_type": random.choice(job_types)["name"],
        "quantity": random.randint(1, 4),
        "lot_size": random.choice((None, 2)),
        "release": random.choice((0, 4, 9)) if F.RELEASE in chosen else 0,
        "due": random.choice((None, 5, 12, 25)),
        "weight": random.choice((1, 1, 3, 0.5, 0)),
        "after": [f"O{random.randrange(number)}"] if F.AFTER in chosen and number and random.random() < 0.5 else [],
    }


def replanned(problem, operations, now, random, share_pinned=0.0, frozen=0):
    """The problem as it stands at tick `now` of a schedule, with some of what follows pinned where it is."""
    document = dump_problem(problem)
    for machine in document["machines"]:
        spans = machine.get("downtime", [])
        machine["downtime"] = [[max(0, start - now), end - now] for start, end in spans if end > now]
        if now:
            machine["last_family"] = None  # A changeover may be half done.
    for order in document["orders"]:
        order["release"] = max(0, order.get("release", 0) - now)
    begun = {}
    for operation in operations:
        if operation.start < now:
            begun.setdefault((operation.order, operation.lot), []).append(operation)
    document["started"] = [_started(problem, history, now) for history in begun.values()]
    document["fixed"] = [
        _pin(operation._replace(start=operation.start - now), random, whole=operation.start < now + frozen)
        for operation in operations
        if operation.start >= now and (operation.start < now + frozen or random.random() < share_pinned)
    ]
    return parse_problem(document)


def _started(problem, history, now):
    last = history[-1]
    step = step_of(problem, last)
    entry = {"order": last.order, "lot": last.lot, "route": last.route, "done": [op.step for op in history]}
    if last.leave <= now or (last.end <= now and step.wait):
        return entry | {"ready": max(0, last.end + step.wait - now)}
    remaining = problem.clock(last.machine, *step.needs).worked(now, max(now, last.end))
    on = {"step": last.step, "machine": last.machine, "unit": last.unit, "remaining": remaining}
    return entry | {"done": entry["done"][:-1], "on": on}


def _pin(operation, random, whole):
    keys = ("route", "machine", "unit", "start")
    if not whole:
        keys = random.choice((keys, ("route", "machine"), ("route", "machine", "start"), ("start",)))
    return {key: getattr(operation, key) for key in ("order", "lot", "step", *keys)}
