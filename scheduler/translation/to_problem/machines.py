"""Machines and people as a problem's machines."""

from collections.abc import Mapping

import numpy as np

from scheduler.translation import snapshots
from scheduler.translation.ticks import whole_ticks
from scheduler.translation.to_problem.routes import Document
from scheduler.translation.working_time import WorkingTime
from solvers.problem import SetupMatrix

MOST_LISTED_CHANGEOVERS = 2500  # A larger table is written as a matrix, in a twentieth of the room.


def machine_document(
    machine: snapshots.Machine, future: WorkingTime, batch_scale: int, kin: Mapping[str, str]
) -> Document:
    """Its calendar is not yet in its downtime. `kin` gives the plant's family for each that was split off by unit."""
    stops = future.stops(machine.code)
    source = {
        "name": machine.name,
        "calendar": machine.calendar,
        "overtime": [hours.dump() for hours in machine.overtime],
        "stops": stops.seconds,
        "subcontractor": machine.subcontractor,
    }
    return changeovers(machine, future.grid.tick_seconds, kin) | {
        "name": machine.code,
        "key": machine.id,
        "capacity": machine.capacity,
        "blocking": machine.blocking,
        "downtime": stops.ticks,
        "last_family": machine.last_family,
        "batch_size": machine.batch_size and int(machine.batch_size * batch_scale),
        "skills": machine.skills,
        "source": {key: value for key, value in source.items() if value},
    }


def changeovers(machine: snapshots.Machine, tick_seconds: int, kin: Mapping[str, str]) -> Document:
    default = whole_ticks(machine.default_changeover_seconds, tick_seconds)
    table = machine.changeovers
    if table is None and not (default and kin):
        return {"default_setup": default}

    # The table as a matrix with -1 where it lists nothing, and a further row and column for each family in `kin`.
    families = list(dict.fromkeys([*(table.families if table else ()), *kin.values()]))
    ticks = np.full((len(families), len(families)), -1, np.int64)
    if table:
        durations = np.array([whole_ticks(seconds, tick_seconds) for seconds in table.durations], np.int64)
        ticks[table.cells[:, 0], table.cells[:, 1]] = durations[table.cells[:, 2]]
    origins = np.array([*range(len(families)), *map(families.index, kin.values())])
    ticks = ticks[np.ix_(origins, origins)]
    names = [*families, *kin]
    alike = origins[:, None] == origins[None, :]
    if default:
        ticks[alike & (ticks < 0) & ~np.eye(len(names), dtype=bool)] = 0

    listed = np.argwhere(ticks >= 0)
    if len(listed) <= max(MOST_LISTED_CHANGEOVERS, ticks.size // 20):
        setups = [{"from": names[a], "to": names[b], "duration": int(ticks[a, b])} for a, b in listed.tolist()]
        return {"default_setup": default, "setups": setups}
    rows = np.where(ticks >= 0, ticks, np.where(alike, 0, default)).tolist()
    matrix = SetupMatrix.model_construct(families=tuple(names), durations=tuple(map(tuple, rows)))
    return {"default_setup": default, "setup_matrix": matrix}
