"""The same problem for PyJobShop, which Petrishop does not depend on: `pip install pyjobshop`.

Only the classic shops are translated. PyJobShop lets lots swap blocking machines, which a real shop cannot do.
"""

from itertools import pairwise

from pyjobshop import Model, SolveStatus, Task

from solvers.model.features import Feature, features_of
from solvers.problem import Problem

TRANSLATED = {Feature.ALTERNATIVE_MACHINES, Feature.ANY_ORDER, Feature.BLOCKING, Feature.PERMUTATION}


def solve(problem: Problem, seconds: float, workers: int) -> float | None:
    """The makespan that it reaches. None if it finds no schedule, or the problem is not translated."""
    features = features_of(problem)
    if not features <= TRANSLATED or {Feature.ANY_ORDER, Feature.BLOCKING} <= features:
        return None
    result = _model(problem).solve(time_limit=seconds, num_workers=workers, display=False)
    return result.objective if result.status in (SolveStatus.OPTIMAL, SolveStatus.FEASIBLE) else None


def _model(problem: Problem) -> Model:
    model = Model()
    machines = {machine.name: model.add_machine() for machine in problem.machines}
    for lot in problem.lots:
        route, job = lot.job_type.routes[0], model.add_job()
        in_hand = [model.add_machine()] if route.any_order else []
        tasks: list[tuple[Task, bool]] = []
        for step in route.steps:
            blocks = all(problem.machine_named[option.machine].blocking for option in step.options)
            tasks.append((model.add_task(job, allow_idle=blocks), blocks))
            for option in step.options:
                model.add_mode(tasks[-1][0], [machines[option.machine], *in_hand], option.ticks(lot.pieces))
        for (task, blocks), (following, _) in () if route.any_order else pairwise(tasks):
            (model.add_end_at_start if blocks else model.add_end_before_start)(task, following)
    if problem.permutation:
        line = [machines[step.options[0].machine] for step in problem.job_types[0].routes[0].steps]
        for machine, following_machine in pairwise(line):
            model.add_same_sequence(machine, following_machine)
    return model
