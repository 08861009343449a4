"""What an analysis finds. `model_dump(mode="json")` is the output of `analyze --json`."""

from pydantic import BaseModel


class Deadlock(BaseModel):
    """A shortest way into a deadlock, by transition names and in words."""

    story: str
    firing_sequence: list[str]
    steps: list[str]


class ProcessNet(BaseModel):
    """Whether the closed net is a parallel process net with resources. None is undecided within the limits."""

    holds: bool | None
    conditions: dict[str, bool | None]


class Cycle(BaseModel):
    """The timed event graph of a sequence. The two checks on Howard's algorithm are None on a large graph."""

    live: bool
    strongly_connected: bool
    bounded: bool
    cycle_time: int | float
    delay: int
    tokens: int
    """The cycle time is exactly `delay` / `tokens`, both summed along the critical circuit."""
    critical_circuit: list[str]
    karp: int | float | None
    linear_program: float | None


class ColouredSpace(BaseModel):
    """The compact timed state space of the coloured net, which has one firing for each operation."""

    untimed_markings: int
    s_old_nodes: int
    complete: bool


class Analysis(BaseModel):
    """Counts are lower bounds unless `complete`, and `notes` then says which were cut short."""

    net: str
    places: int
    transitions: int
    arcs: int
    reachable_markings: int
    deadlocks: int
    basis_markings: int
    complete: bool
    reachability_complete: bool
    basis_complete: bool
    can_deadlock: bool | None
    """None when no deadlock was found, but there is reason to think that one may lie beyond the limits."""
    deadlock_stories: list[str]
    shortest_deadlock: Deadlock | None
    explicit_transitions: list[str]
    invariant_count: int
    invariants_complete: bool
    invariants: list[str]
    """The first minimal place invariants, as equations in the plant's names."""
    sequence: list[str] | None
    makespan: int | None
    cycle: Cycle | None
    process_net: ProcessNet | None
    coloured: ColouredSpace | None
    notes: list[str]
    place_names: dict[str, str]
    transition_names: dict[str, str]
    incidence_matrix: list[list[int]] | None
    """A row for each place and a column for each transition, in the order of their names. None for a large net."""
