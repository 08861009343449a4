"""A plan: the decisions that make a schedule, the times that follow from them, and the means to take a change back.

The decisions are one list of all ops, and each op's mode. Every op is listed after those that it waits for, and each
resource serves its ops in the order of the list. Its sequence is also kept as a ring of links. Link number `op` is the
op's place on its machine; then come the links of `Shop.uses`, and then one link a resource that closes its ring.

A change is made in place. `commit` keeps it, and `undo` restores the rows that it touched.
"""

import numpy as np

from solvers.shop.arrays import Bundle, Index, Record, Table, numbers
from solvers.shop.kernel import NEVER, helper, hot, inlined
from solvers.shop.tables import NONE, Shop


class Node(Record):
    """An op's decisions and times."""

    mode: Index
    """NONE for an op that is not placed yet, or lies on a route that its lot does not take."""
    joins: bool
    """It shares the batch of the op ahead of it."""
    hold: int
    """It is kept back until this tick, so as not to finish early."""
    ready: int
    """When all that it needs is there, calendar and batch aside."""
    start: int
    end: int
    passes_on: int
    """When its first pieces are through: its end, unless it sends ahead."""
    attended_until: int
    setup: int
    spare: int
    """When it is ready, each of its pools has at least so much room left beside it."""
    excess: int
    """The ticks by which it misses its window. It is then timed as if it had not, so the fault does not spread."""
    lateness: float
    cause: Index
    """The op whose time decides this one's, if any."""
    rival: Index
    """The op that it queues behind, if a resource decides its time."""
    is_grouped: bool
    is_disturbed: bool
    has_slack: bool
    """It could start much later for nothing, so a search need not pull it forward at every chance."""
    is_apart: bool
    """On its unit it does not follow an earlier lot of its order."""
    saved_in: int


class Link(Record):
    op: Index
    resource: Index
    previous: Index
    next: Index
    share: int
    until: int
    reach: int
    """The latest `until` of the ring up to here. These three serve pools and items alone."""
    balance: int
    saved_in: int


class Person(Record):
    """A person's part in the op that was timed last."""

    until: int
    share: int
    attempt_until: int
    attempt_share: int
    """The same two for an attempt, which may yet be given up for a later start."""
    taken: int
    """The share in the stint in hand."""


class StintRow(Record):
    """One person in one stint. A stint after the setup may have nobody, and then has one row with NONE."""

    op: Index
    person: Index
    is_changeover: bool
    attempt: int
    start: int
    end: int


class StintLog(Record):
    rows: int
    """Counted even where `Plan.stints` has no room for them."""
    attempt: int


class Totals(Record):
    listed: Index
    """The length of the list while it is being built."""
    excess: int
    lateness: float
    makespan: int
    changeover: int
    disturbance: float
    work: int
    scatter: int
    """The number of ops that are apart."""


class Prices(Record):
    """What a search pays for one unit of each total."""

    excess: float
    lateness: float
    makespan: float
    changeover: float
    disturbance: float
    work: float
    scatter: float


class Change(Record):
    """The books of the change in hand."""

    number: int
    nodes_saved: Index
    links_saved: Index
    window_from: Index
    window_to: Index
    """The part of the list that it has reordered."""
    first_word: Index
    last_word: Index
    last_gain: Index
    """Beyond this place in the list, no op that is due for retiming can start sooner."""
    makespan_may_fall: bool
    effort: int
    """Steps of work so far, over all changes. Searches share out time by it, as the clock would not repeat."""


NOW = 0
COMMITTED = 1


class Plan(Bundle):
    nodes: Table[Node]
    links: Table[Link]
    order: Table[int]
    position: Table[int]
    totals: Table[Totals]
    """Two rows: NOW and COMMITTED."""
    prices: Prices
    change: Change
    stale: Table[int]
    """One bit a place in the list, for the ops that are due for retiming."""
    committed_order: Table[int]
    saved_nodes: Table[Node]
    saved_ops: Table[int]
    saved_links: Table[Link]
    saved_link_numbers: Table[int]
    overlapping: Table[int]
    """Scratch space for pools; `floors` and `earlier_nodes` are for tied ops."""
    floors: Table[int]
    earlier_nodes: Table[Node]
    people: Table[Person]
    """By place among an op's uses. `chosen` has such a place, or NONE, for each of the op's needs."""
    chosen: Table[int]
    stints: Table[StintRow]
    """Empty except while a schedule is written out. Then the rows of each op's last attempt are its stints."""
    last_attempts: Table[int]
    """Two for each op: at its work, and at its changeover."""
    log: StintLog


def new_plan(shop: Shop, stint_rows: int = 0) -> Plan:
    ops = len(shop.ops)
    links = ops + len(shop.uses) + len(shop.resources)
    most_tied = int(np.max(shop.ops["tied_to"] - shop.ops["tied_from"], initial=0))
    return Plan(
        nodes=Node.table(ops),
        links=Link.table(links),
        order=numbers(ops),
        position=numbers(ops),
        totals=Totals.table(2),
        prices=Prices.single(),
        change=Change.single(),
        stale=numbers(ops // 64 + 1, int),
        committed_order=numbers(ops),
        saved_nodes=Node.table(ops),
        saved_ops=numbers(ops),
        saved_links=Link.table(links),
        saved_link_numbers=numbers(links),
        overlapping=numbers(links),
        floors=numbers(most_tied, int),
        earlier_nodes=Node.table(most_tied + 1),
        people=Person.table(shop.facts.most_uses),
        chosen=numbers(shop.facts.most_needs),
        stints=StintRow.table(stint_rows),
        last_attempts=numbers(2 * ops if stint_rows else 0, int),
        log=StintLog.single(),
    )


@inlined
def ring_of(shop: Shop, resource: int) -> int:
    """The link that closes a resource's ring: its `next` is the first, and its `previous` the last."""
    return len(shop.ops) + len(shop.uses) + resource


@inlined
def link_of(shop: Shop, use: int) -> int:
    return len(shop.ops) + use


@inlined
def cost_of(plan: Plan) -> float:
    totals = plan.totals[NOW]
    prices = plan.prices
    return (
        prices.excess * totals.excess
        + prices.lateness * totals.lateness
        + prices.makespan * totals.makespan
        + prices.changeover * totals.changeover
        + prices.disturbance * totals.disturbance
        + prices.work * totals.work
        + prices.scatter * totals.scatter
    )


@inlined
def edit_node(plan: Plan, op: int) -> Node:
    """The node, saved so that it may be changed."""
    node = plan.nodes[op]
    change = plan.change
    if node.saved_in != change.number:
        plan.saved_nodes[change.nodes_saved] = node
        plan.saved_ops[change.nodes_saved] = op
        change.nodes_saved += 1
        node.saved_in = change.number
    return node


@inlined
def edit_link(plan: Plan, number: int) -> Link:
    link = plan.links[number]
    change = plan.change
    if link.saved_in != change.number:
        plan.saved_links[change.links_saved] = link
        plan.saved_link_numbers[change.links_saved] = number
        change.links_saved += 1
        link.saved_in = change.number
    return link


@inlined
def mark(plan: Plan, op: int, may_gain: bool) -> None:
    """Note that an op is due for retiming, and whether it may then start sooner."""
    if op == NONE or plan.nodes[op].mode == NONE:
        return
    change = plan.change
    position = plan.position[op]
    word = position >> 6
    plan.stale[word] |= 1 << (position & 63)
    change.first_word = min(change.first_word, word)
    change.last_word = max(change.last_word, word)
    if may_gain:
        change.last_gain = max(change.last_gain, position)


@inlined
def is_listed(plan: Plan, op: int, length: int) -> bool:
    """Whether the op is among the first so many of the list, even while the list is being rewritten."""
    position = plan.position[op]
    return position < length and plan.order[position] == op


@inlined
def _begin_change(plan: Plan) -> None:
    change = plan.change
    change.number += 1
    change.nodes_saved = 0
    change.links_saved = 0
    change.window_from = 0
    change.window_to = 0
    change.first_word = len(plan.stale)
    change.last_word = NONE
    change.last_gain = NONE
    change.makespan_may_fall = False


@helper
def commit(plan: Plan) -> None:
    for position in range(plan.change.window_from, plan.change.window_to):
        plan.committed_order[position] = plan.order[position]
    plan.totals[COMMITTED] = plan.totals[NOW]
    _begin_change(plan)


@inlined
def _restore(source: Plan, target: Plan) -> None:
    for saved in range(source.change.nodes_saved):
        target.nodes[source.saved_ops[saved]] = source.saved_nodes[saved]
    for saved in range(source.change.links_saved):
        target.links[source.saved_link_numbers[saved]] = source.saved_links[saved]
    target.totals[NOW] = source.totals[COMMITTED]


@helper
def undo(plan: Plan) -> None:
    change = plan.change
    _restore(plan, plan)
    for position in range(change.window_from, change.window_to):
        op = plan.committed_order[position]
        plan.order[position] = op
        plan.position[op] = position
    for word in range(change.first_word, change.last_word + 1):
        plan.stale[word] = 0
    _begin_change(plan)


@helper
def clear(shop: Shop, plan: Plan) -> None:
    """Take every op out of the plan."""
    for op in range(len(plan.nodes)):
        node = plan.nodes[op]
        node.mode = NONE
        node.joins = False
        node.hold = 0
        node.is_disturbed = False
        node.has_slack = False
        plan.order[op] = op
        plan.position[op] = op
        plan.links[op].op = op
    for use in range(len(shop.uses)):
        plan.links[link_of(shop, use)].op = shop.uses[use].op
    for number in range(len(plan.links)):
        plan.links[number].resource = NONE
    for resource in range(len(shop.resources)):
        number = ring_of(shop, resource)
        ring = plan.links[number]
        ring.op = NONE
        ring.resource = resource
        ring.previous = number
        ring.next = number
        ring.reach = -NEVER
        ring.balance = 0
    totals = plan.totals[NOW]
    totals.listed = 0
    totals.excess = 0
    totals.lateness = 0.0
    totals.makespan = 0
    totals.changeover = 0
    totals.disturbance = 0.0
    totals.work = 0
    totals.scatter = 0
    commit(plan)


@hot
def copy_committed(source: Plan, target: Plan) -> None:
    """Make `target` the schedule that `source` was at its last commit. It keeps its own prices."""
    for op in range(len(source.nodes)):
        target.nodes[op] = source.nodes[op]
    for position in range(len(source.order)):
        op = source.committed_order[position]
        target.order[position] = op
        target.committed_order[position] = op
        target.position[op] = position
    for number in range(len(source.links)):
        target.links[number] = source.links[number]
    _restore(source, target)
    target.change.number = source.change.number
    commit(target)


def copy_of(shop: Shop, plan: Plan) -> Plan:
    copy = new_plan(shop)
    copy_committed(plan, copy)
    return copy
