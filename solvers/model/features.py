"""What a problem asks of a solver beyond a plain job shop."""

from enum import StrEnum

from solvers.model.parts import UncheckedProblem


class Feature(StrEnum):
    ALTERNATIVE_MACHINES = "alternative machines"
    ALTERNATIVE_ROUTES = "alternative routes"
    CAPACITY = "capacity"
    BLOCKING = "blocking"
    DOWNTIME = "downtime"
    SETUPS = "setups"
    NEEDS = "needs"
    WAIT = "wait"
    ANY_ORDER = "any_order"
    PERMUTATION = "permutation"
    RELEASE = "release"
    AFTER = "after"
    FIXED = "fixed"
    STARTED = "started"
    REPEAT = "repeat"
    WEIGHTED_TARDINESS = "weighted_tardiness"
    CYCLE_TIME = "cycle_time"
    SETUP_CREWS = "needs during setup"
    SHARES = "shares of needs"
    BATCHES = "batch_size"
    MAX_WAIT = "max_wait"
    SIDE_BY_SIDE = "steps side by side"
    MATERIALS = "materials"
    EARLINESS = "early_weight"
    STARTED_WINDOW = "a started lot's by, or ready with on"
    OWN_ROUTES = "lots with their own routes"
    STEP_PIECES = "a step's pieces"
    EARLIEST = "a step's earliest"
    STOCK = "items"
    SKILLS = "skills"
    CHANGEOVER_SKILLS = "changeover_needs"
    SEND_AHEAD = "send_ahead"
    LAG = "lag"
    SETUP_TABLES = "default_setup or setup_matrix"


def features_of(problem: UncheckedProblem) -> frozenset[Feature]:
    """The features that bear on the orders. Job types and machines that no order uses do not count."""
    routes = [route for routes in problem.route_sets for route in routes]
    steps = [step for route in routes for step in route.steps]
    needs = [need for step in steps for need in step.needs]
    crews = [need for need in needs if need.machine]
    used = {option.machine for step in steps for option in step.options} | {need.machine for need in crews}
    machines = [problem.machine_named[name] for name in used]
    dated = [order for order in problem.orders if order.due is not None] if problem.counts_due_dates else []
    present = {
        Feature.ALTERNATIVE_MACHINES: any(len(step.options) > 1 for step in steps),
        Feature.ALTERNATIVE_ROUTES: len(routes) > len(problem.route_sets),
        Feature.CAPACITY: any(machine.capacity > 1 for machine in machines),
        Feature.BLOCKING: any(machine.blocking for machine in machines),
        Feature.DOWNTIME: any(machine.downtime for machine in machines),
        Feature.SETUPS: any(machine.longest_changeover for machine in machines),
        Feature.NEEDS: bool(crews),
        Feature.WAIT: any(step.wait for step in steps),
        Feature.ANY_ORDER: any(route.any_order for route in routes),
        Feature.PERMUTATION: problem.permutation,
        Feature.RELEASE: any(order.release for order in problem.orders),
        Feature.AFTER: any(order.after for order in problem.orders),
        Feature.FIXED: bool(problem.fixed),
        Feature.STARTED: bool(problem.started),
        Feature.REPEAT: problem.repeat is not None,
        Feature.WEIGHTED_TARDINESS: problem.counts_due_dates,
        Feature.CYCLE_TIME: problem.is_cyclic,
        Feature.SETUP_CREWS: any(need.setup_only for need in crews),
        Feature.SHARES: any(need.share != 1 for need in crews),
        Feature.BATCHES: any(machine.batch_size for machine in machines),
        Feature.MAX_WAIT: any(step.max_wait is not None for step in steps),
        Feature.SIDE_BY_SIDE: any(route.forks for route in routes),
        Feature.MATERIALS: any(order.materials for order in problem.orders),
        Feature.EARLINESS: any(order.early_weight for order in dated),
        Feature.STARTED_WINDOW: any(lot.by is not None or (lot.on and lot.has_window) for lot in problem.started),
        Feature.OWN_ROUTES: any(lot.routes for order in problem.orders for lot in order.lots),
        Feature.STEP_PIECES: any(step.pieces is not None for step in steps),
        Feature.EARLIEST: any(step.earliest for step in steps),
        Feature.STOCK: any(step.takes for step in steps),
        Feature.SKILLS: len(needs) > len(crews),
        Feature.CHANGEOVER_SKILLS: any(step.changeover_needs for step in steps),
        Feature.SEND_AHEAD: any(step.send_ahead for step in steps),
        Feature.LAG: any(step.lag for step in steps),
        Feature.SETUP_TABLES: any(machine.default_setup or machine.setup_matrix for machine in machines),
    }
    return frozenset(feature for feature, is_present in present.items() if is_present)
