"""Random small problems that mix every feature of the format."""

from contextlib import suppress
from copy import deepcopy
from functools import cache
from itertools import count, islice
from random import Random

from solvers.formats.documents import parse_problem
from solvers.model.features import Feature as F
from solvers.search.catalog import PLANT
from tests.solvers.engines.brute_force import TooManyStates, optimum, some_schedule
from tests.solvers.under_way import replanned, routes_in

PLENTY = 1000
FAMILIES = ("steel", "brass", "resin")
SHOP_RULES = frozenset(
    {F.SETUP_CREWS, F.SHARES, F.BATCHES, F.MAX_WAIT, F.SIDE_BY_SIDE, F.MATERIALS, F.EARLINESS, F.STARTED_WINDOW}
)
FACTORY_RULES = frozenset(
    {
        F.OWN_ROUTES,
        F.STEP_PIECES,
        F.EARLIEST,
        F.STOCK,
        F.LAG,
        F.SKILLS,
        F.CHANGEOVER_SKILLS,
        F.SEND_AHEAD,
        F.SETUP_TABLES,
    }
)
PEOPLE = frozenset({F.SKILLS, F.CHANGEOVER_SKILLS})
BASIC_FEATURES = frozenset(F) - SHOP_RULES - FACTORY_RULES
NOT_WITH = {
    F.CYCLE_TIME: {F.SETUPS, F.NEEDS, F.WAIT, F.AFTER, F.REPEAT, F.WEIGHTED_TARDINESS, *SHOP_RULES, *FACTORY_RULES},
    F.PERMUTATION: {
        F.ALTERNATIVE_MACHINES,
        F.ALTERNATIVE_ROUTES,
        F.ANY_ORDER,
        F.CAPACITY,
        F.BATCHES,
        F.SIDE_BY_SIDE,
        F.SEND_AHEAD,
    },
}
PART_OF = {
    F.SETUP_CREWS: F.NEEDS,
    F.SHARES: F.NEEDS,
    F.EARLINESS: F.WEIGHTED_TARDINESS,
    F.STARTED_WINDOW: F.STARTED,
    F.SETUP_TABLES: F.SETUPS,
    F.CHANGEOVER_SKILLS: F.SETUPS,
}


def random_problem(seed, features=BASIC_FEATURES, requires=frozenset(), orders=3, steps=3):
    """A problem with all of `requires` and some of `features`. It always has a schedule.

    `features=frozenset(Feature)` mixes in the shop rules.
    """
    random = Random(seed)
    chosen = _choose(random, features, requires)
    return _under_way(random, _document(random, chosen, requires, orders, steps), chosen)


def _document(random, chosen, requires, orders=3, steps=3):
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
    _add_shop_rules(random, document, chosen)
    _add_factory_rules(random, document, chosen)
    return document


def _under_way(random, document, chosen):
    """The problem, with started and pinned lots if those are chosen."""
    if not chosen & {F.STARTED, F.FIXED, F.MAX_WAIT, F.STOCK}:
        return parse_problem(document)
    problem, operations = _with_a_schedule(random, document)
    if not chosen & {F.STARTED, F.FIXED}:
        return problem
    now = random.choice(operations).start + random.randint(0, 1) if F.STARTED in chosen else 0
    share_pinned = 0.3 if F.FIXED in chosen else 0
    return replanned(problem, operations, now, random, share_pinned, windows=F.STARTED_WINDOW in chosen)


def tiny_problems(number, features=PLANT.features, requires=frozenset(), operations=range(3, 7)):
    """Pairs of a seed and its problem, small enough for brute force."""

    def is_tiny(seed):
        random = Random(seed)
        document = _document(random, _choose(random, features - {F.CYCLE_TIME}, requires), requires)
        return parse_problem(document).operation_count in operations

    seeds = islice(filter(is_tiny, count()), number)
    return ((seed, random_problem(seed, features - {F.CYCLE_TIME}, requires)) for seed in seeds)


@cache
def solved_by_brute_force(features=PLANT.features - PEOPLE, requires=frozenset(), number=90):
    """Seeds, tiny problems that mix these features, and their optima. Those that take long are left out.

    With `PEOPLE`, brute force gives a good schedule but not always the best.
    """
    solved = []
    for seed, problem in tiny_problems(number, features, requires):
        with suppress(TooManyStates):
            solved.append((seed, problem, optimum(problem, most_states=500)))
    return solved


def _with_a_schedule(random, document):
    """Longest waits can contradict each other, and stock can run out. Ease one at a time until a schedule turns up."""
    while True:
        problem = parse_problem(document)
        short = [item for item in document.get("items", []) if item["stock"] < PLENTY]
        if operations := some_schedule(problem, random, attempts=2 if short else 12):
            return problem, operations
        limited = [step for route in routes_in(document) for step in route["steps"] if "max_wait" in step]
        if short and (not limited or random.random() < 0.5):
            item = random.choice(short)
            if any(delivery["quantity"] == PLENTY for delivery in item["deliveries"]):
                item["stock"] = PLENTY
            else:
                item["deliveries"].append({"at": random.randint(5, 20), "quantity": PLENTY})
        else:
            del random.choice(limited)["max_wait"]


def _choose(random, features, requires):
    chosen = {f for f in sorted(features) if random.random() < (0.15 if f in (*NOT_WITH, F.REPEAT) else 0.5)}
    if F.PERMUTATION not in features:
        chosen.discard(F.CYCLE_TIME)
    chosen -= {rule for rule, whole in PART_OF.items() if whole not in features}
    chosen -= {feature for feature, others in NOT_WITH.items() if others & requires}
    chosen |= requires
    chosen |= {whole for rule, whole in PART_OF.items() if rule in chosen}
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


def _add_shop_rules(random, document, chosen):
    machines = {machine["name"]: machine for machine in document["machines"]}
    if F.BATCHES in chosen:
        _add_batches(random, document, machines)
    for route in routes_in(document):
        for step in route["steps"]:
            if step["needs"] and chosen & {F.SETUP_CREWS, F.SHARES}:
                step["needs"] = [_need(random, machines["crew"], chosen)]
        if route.get("any_order"):
            continue
        for step in route["steps"] if F.MAX_WAIT in chosen else ():
            if random.random() < 0.5:
                step["max_wait"] = step["wait"] + random.choice((0, 0, 1, 4))
        may_block = any(machines[o["machine"]].get("blocking") for step in route["steps"] for o in step["options"])
        for number, step in enumerate(route["steps"]) if F.SIDE_BY_SIDE in chosen and not may_block else ():
            if random.random() < 0.7:
                step["after"] = random.sample(range(number), random.randint(0, number))
    _add_dates(random, document, chosen)


def _add_batches(random, document, machines):
    ovens = random.sample(sorted(machines.keys() - {"crew"}), random.randint(1, 2))
    for name in ovens:
        machines[name] |= {"blocking": False, "batch_size": random.choice((2, 4, 4, 6))}
    for route in routes_in(document):
        for step in route["steps"]:
            options = [machines[option["machine"]] for option in step["options"]]
            if any("batch_size" in machine for machine in options):
                step["needs"] = []
            if all(machine.get("batch_size") == 2 for machine in options):
                options[0]["batch_size"] = 4  # No lot has more pieces.
    for job_type in document["job_types"]:
        job_type["family"] = random.choice((job_type["family"], FAMILIES[0]))


def _need(random, crew, chosen):
    need = {"machine": "crew"}
    if F.SETUP_CREWS in chosen and random.random() < 0.7:
        need["during"] = "setup"
    if F.SHARES in chosen:
        need["share"] = random.choice((0.25, 0.4, 0.5, 0.6, 1, crew["capacity"]))
    return need


def _add_dates(random, document, chosen):
    routes_of = {job_type["name"]: job_type["routes"] for job_type in document["job_types"]}
    for order in document["orders"]:
        routes = routes_of[order["job_type"]]
        if F.MATERIALS in chosen and random.random() < 0.7:
            route = random.randrange(len(routes))
            step = random.randrange(len(routes[route]["steps"]))
            order["materials"] = [{"route": route, "step": step, "at": random.randint(1, 15)}]
        if F.EARLINESS in chosen:
            order["early_weight"] = random.choice((0, 0.5, 1, 2))
    if chosen >= {F.SETUPS, F.WEIGHTED_TARDINESS} and chosen & SHOP_RULES:
        document["setup_weight"] = random.choice((0, 0.5, 1, 3))


def _add_factory_rules(random, document, chosen):
    machines = {machine["name"]: machine for machine in document["machines"]}
    if F.OWN_ROUTES in chosen:
        _list_lots(random, document)
    steps = [step for route in routes_in(document) for step in route["steps"]]
    for step in steps:
        if F.STEP_PIECES in chosen and random.random() < 0.3:
            step["pieces"] = random.randint(0, 4)
        if F.EARLIEST in chosen and random.random() < 0.3:
            step["earliest"] = random.randint(1, 15)
        if F.LAG in chosen and random.random() < 0.5:
            step["lag"] = random.randint(1, 5)
    if F.SETUP_TABLES in chosen:
        _add_setup_tables(random, document)
    if F.STOCK in chosen:
        _add_stock(random, document, steps)
    if F.SEND_AHEAD in chosen:
        _add_overlap(random, document, machines, chosen)
    if chosen & PEOPLE:
        _add_people(random, document, machines, steps, chosen)


def _list_lots(random, document):
    routes_of = {job_type["name"]: job_type["routes"] for job_type in document["job_types"]}
    for order in document["orders"][: random.randint(1, 2)]:
        del order["quantity"], order["lot_size"]
        order["lots"] = [{"pieces": random.randint(1, 4)} for _ in range(random.randint(1, 2))]
        own = order["lots"][-1]["routes"] = deepcopy(routes_of[order["job_type"]])
        for option in (option for route in own for step in route["steps"] for option in step["options"]):
            option["duration"] = random.randint(0, 7)


def _add_setup_tables(random, document):
    for machine in document["machines"]:
        if "setups" in machine:
            families = random.sample(FAMILIES, 2)
            durations = [[random.randint(0, 5) for _ in families] for _ in families]
            machine["setups"] = machine["setups"][:2]
            machine["setup_matrix"] = {"families": families, "durations": durations}
            machine["default_setup"] = random.randint(0, 4)


def _add_stock(random, document, steps):
    def flow():
        return [{"item": random.choice("XY"), "per_lot": random.randint(0, 2), "per_piece": random.choice((0.3, 1))}]

    def deliveries():
        return [{"at": random.randint(1, 20), "quantity": random.randint(1, 6)} for _ in range(random.randint(0, 2))]

    document["items"] = [
        {"name": name, "stock": random.choice((0, 2.5, 6)), "deliveries": deliveries()} for name in "XY"
    ]
    for step in steps:
        if random.random() < 0.5:
            step["takes"] = flow()
        # Brute force fires one step at a time, and so misses steps of no time that feed each other within one tick.
        if random.random() < 0.4 and all(option["duration"] for option in step["options"]):
            step["gives"] = flow()


def _add_overlap(random, document, machines, chosen):
    for route in routes_in(document):
        options = [option for step in route["steps"] for option in step["options"]]
        if route.get("any_order") or any("batch_size" in machines[option["machine"]] for option in options):
            continue
        for option in options:
            machines[option["machine"]]["blocking"] = False
            option["per_piece"] = random.choice((0, 1, 1.5, 2))
        for step in route["steps"][:-1]:
            step["send_ahead"] = random.choice((1, 1, 2))
            step.pop("max_wait", None)
            if chosen >= {F.STARTED, F.FIXED}:
                step["wait"] = 0  # The wait of a running step begins anew at tick 0, which could break a pin.


def _add_people(random, document, machines, steps, chosen):
    def need():
        return {"skill": random.choice(("turn", "set")), "share": random.choice((1, 1, 0.5))}

    for name, skills in ("Ann", ["turn", "set"]), ("Bo", [random.choice(("turn", "set"))]):
        document["machines"].append({"name": name, "skills": skills, "downtime": _downtime(random, chosen)})
    for step in steps:
        if any("batch_size" in machines[option["machine"]] for option in step["options"]):
            continue
        if F.CHANGEOVER_SKILLS in chosen and random.random() < 0.7:
            step["changeover_needs"] = [need()]
        if F.SKILLS in chosen and random.random() < 0.7:
            step["needs"] = [*step["needs"], need() | {"during": random.choice((None, None, "setup"))}]
            if random.random() < 0.2:
                step["needs"].append({"skill": document["machines"][-1]["skills"][0]} | {"share": 0.5})
                step["needs"][-2]["share"] = 0.5
