"""An analysis as text for a terminal."""

from collections.abc import Iterable, Iterator

from solvers.analysis.report import Analysis, Cycle

MAX_LISTED = 100
_VERDICTS = {True: "yes", False: "no", None: "undecided"}


def describe(analysis: Analysis) -> Iterator[str]:
    """The lines to print."""
    yield f"{analysis.net.capitalize()}: {analysis.places:,} places, {analysis.transitions:,} transitions"
    if analysis.sequence:
        yield f"Sequence: {_first(analysis.sequence)}"
    if analysis.makespan is not None:
        yield f"Makespan: {analysis.makespan}"
    yield f"Reachable markings: {_count(analysis.reachable_markings, analysis.reachability_complete)}"
    yield f"Basis markings: {_count(analysis.basis_markings, analysis.basis_complete)}"
    yield f"Explicit transitions: {_first(analysis.explicit_transitions) or 'none'}"
    if coloured := analysis.coloured:
        yield f"Untimed markings of the coloured net: {_count(coloured.untimed_markings, coloured.complete)}"
    yield from _deadlocks(analysis)
    if analysis.cycle:
        yield from _cycle(analysis.cycle)
    if process_net := analysis.process_net:
        heading = f"Parallel process net with resources: {_VERDICTS[process_net.holds]}"
        yield from _block(heading, (f"{_VERDICTS[holds]}: {rule}" for rule, holds in process_net.conditions.items()))
    heading = f"Minimal place invariants: {_count(analysis.invariant_count, analysis.invariants_complete)}"
    yield from _block(heading, analysis.invariants)
    yield from _block("Transitions:", (f"{name:7} {label}" for name, label in analysis.transition_names.items()))
    if analysis.notes:
        yield from _block("Notes:", analysis.notes)


def _deadlocks(analysis: Analysis) -> Iterator[str]:
    if analysis.can_deadlock is None:
        yield "Deadlocks: none among the markings counted"
        return
    yield f"Deadlocks: {_count(analysis.deadlocks, analysis.reachability_complete or not analysis.can_deadlock)}"
    yield from (f"  {story}" for story in analysis.deadlock_stories)
    if shortest := analysis.shortest_deadlock:
        steps = [f"{name:7} {step}" for name, step in zip(shortest.firing_sequence, shortest.steps, strict=True)]
        yield from _block("Shortest way into a deadlock:", [*steps, f"Then {shortest.story}."])


def _cycle(cycle: Cycle) -> Iterator[str]:
    checks = {"Karp": cycle.karp, "linear program": cycle.linear_program}
    yield ""
    yield ", ".join(
        [f"Cycle time: {cycle.cycle_time:.10g}", *(f"{name} {value:.10g}" for name, value in checks.items() if value)]
    )
    properties = {"Live": cycle.live, "strongly connected": cycle.strongly_connected, "bounded": cycle.bounded}
    yield ", ".join(f"{name}: {_VERDICTS[holds]}" for name, holds in properties.items())
    yield from _block(f"Critical circuit (ticks: {cycle.delay}, tokens: {cycle.tokens}):", cycle.critical_circuit)


def _count(number: int, is_complete: bool) -> str:
    return f"{number:,}" if is_complete else f"at least {number:,}"


def _first(names: list[str]) -> str:
    return ",".join(names[:MAX_LISTED]) + (",…" if len(names) > MAX_LISTED else "")


def _block(heading: str, items: Iterable[str]) -> Iterator[str]:
    listed = list(items)
    yield from ("", heading)
    yield from (f"  {item}" for item in listed[:MAX_LISTED])
    if len(listed) > MAX_LISTED:
        yield f"  and {len(listed) - MAX_LISTED:,} more, which --json lists"
