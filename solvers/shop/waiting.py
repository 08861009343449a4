"""A priority queue of ops, from which an op can step aside until another has been placed."""

from solvers.shop.arrays import Bundle, Index, Record, Table
from solvers.shop.kernel import helper, inlined
from solvers.shop.plan import Plan, is_listed
from solvers.shop.tables import NONE, Shop


class Slot(Record):
    key: int
    item: Index


class Item(Record):
    key: int
    slot: Index
    """Its place in the heap, or NONE."""
    waits_for: Index
    first_waiting: Index
    next_waiting: Index
    is_yielding: bool
    """It could be placed, and has stepped aside only to let a pin keep its time."""


class Size(Record):
    queued: Index


class Queue(Bundle):
    heap: Table[Slot]
    items: Table[Item]
    count: Size


def new_queue(items: int) -> Queue:
    return Queue(
        heap=Slot.table(items),
        items=Item.table(items, slot=NONE, waits_for=NONE, first_waiting=NONE),
        count=Size.single(),
    )


@inlined
def forget(queue: Queue, number: int) -> None:
    item = queue.items[number]
    item.slot = NONE
    item.waits_for = NONE
    item.first_waiting = NONE


@helper
def empty(queue: Queue) -> None:
    queue.count.queued = 0
    for number in range(len(queue.items)):
        forget(queue, number)


@inlined
def _put(queue: Queue, slot: int, number: int, key: int) -> None:
    queue.heap[slot].key = key
    queue.heap[slot].item = number
    queue.items[number].slot = slot


@helper
def push(queue: Queue, number: int, key: int) -> None:
    """Add an item, or lower its key if it is there."""
    item = queue.items[number]
    slot = int(item.slot)
    if slot == NONE:
        slot = queue.count.queued
        queue.count.queued += 1
    elif key >= item.key:
        return
    item.key = key
    while slot > 0:
        parent = queue.heap[(slot - 1) >> 1]
        if parent.key <= key:
            break
        _put(queue, slot, parent.item, parent.key)
        slot = (slot - 1) >> 1
    _put(queue, slot, number, key)


@helper
def pop(queue: Queue) -> int:
    """Take out the item with the lowest key."""
    number = queue.heap[0].item
    queue.count.queued -= 1
    size = queue.count.queued
    key = queue.heap[size].key
    last = queue.heap[size].item
    slot = 0
    while 2 * slot + 1 < size:
        child = 2 * slot + 1
        child += child + 1 < size and queue.heap[child + 1].key < queue.heap[child].key
        if queue.heap[child].key >= key:
            break
        _put(queue, slot, queue.heap[child].item, queue.heap[child].key)
        slot = child
    _put(queue, slot, last, key)
    queue.items[number].slot = NONE
    return number


@inlined
def step_aside(queue: Queue, op: int, waits_for: int) -> None:
    queue.items[op].waits_for = waits_for
    queue.items[op].next_waiting = queue.items[waits_for].first_waiting
    queue.items[waits_for].first_waiting = op


@inlined
def wake(queue: Queue, placed: int) -> None:
    """Queue the ops that stepped aside for this one again, with the keys that they had."""
    op = queue.items[placed].first_waiting
    queue.items[placed].first_waiting = NONE
    while op != NONE:
        queue.items[op].waits_for = NONE
        push(queue, op, queue.items[op].key)
        op = queue.items[op].next_waiting


@helper
def step_that_frees(shop: Shop, plan: Plan, ahead: int, op: int, listed: int) -> int:
    """If the lot of `ahead` still stands on its blocking unit, the step that takes it off, for which `op` must wait."""
    if ahead == NONE or shop.ops[ahead].lot == shop.ops[op].lot:
        return NONE
    path = shop.paths[shop.ops[ahead].path]
    if not shop.ops[ahead].any_order:
        return ahead + 1 if ahead + 1 < path.ops_to and not is_listed(plan, ahead + 1, listed) else NONE
    unlisted = NONE
    for step in range(path.ops_from, path.ops_to):
        if not is_listed(plan, step, listed):
            unlisted = step
        elif plan.position[step] > plan.position[ahead]:
            return NONE
    return unlisted
