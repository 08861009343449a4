"""The optimum of a tiny problem, by trying every move of `moves.Floor`."""

import heapq
import math
from itertools import count

from tests.solvers.engines.moves import Best, Floor


class TooManyStates(Exception):
    pass


def optimum(problem, most_states=math.inf):
    """The best objective and tie-break, or None if there is no schedule."""
    return best_schedule(problem, most_states)[0]


def best_schedule(problem, most_states=math.inf):
    """The optimum and its operations, by best-first search. Both are None if there is no schedule."""
    floor = Floor(problem)
    serial = count(step=-1)
    queue = [(Best(0, 0), 0, floor.first_state())]
    seen = set()
    while queue:
        _, _, state = heapq.heappop(queue)
        if floor.is_finished(state):
            return floor.bound(state), floor.operations(state)
        if len(seen) > most_states:
            raise TooManyStates
        for following in floor.successors(state):
            key = floor.outlook(following)
            if key not in seen:
                seen.add(key)
                heapq.heappush(queue, (floor.bound(following), next(serial), following))
    return None, None


def some_schedule(problem, random, attempts=12):
    """Any schedule, or None if none turned up. Later attempts keep fewer lots under way, which avoids dead ends."""
    floor = Floor(problem)
    for attempt in range(attempts):
        stack = [floor.first_state()]
        for _ in range(3 * problem.operation_count + 1):
            if not stack:
                break
            state = stack.pop()
            if floor.is_finished(state):
                return floor.operations(state)

            def preference(state, attempt=attempt):
                under_way = sum(lot.route is not None and bool(lot.windows) for lot in state.lots)
                return state.clock + 3 * random.random() - len(state.fired) + attempt**3 * under_way

            stack += sorted(floor.successors(state, most_starts=3), key=preference, reverse=True)
    return None
