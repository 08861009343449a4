"""Where an order stands, as a customer on the phone would want to hear it: its date, its steps and its parts."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from django.db.models import Count, Max, Min, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone

from dashboard import wording
from dashboard.forms.charts import WHOLE_UP_TO_OPERATIONS
from dashboard.views.common.access import plant_view
from dashboard.views.runs.whys import whys_of
from dashboard.wording.effects import counted
from dashboard.wording.reasons import Why, chain
from scheduler.models import (
    Component,
    Material,
    Order,
    OrderStatus,
    Plant,
    Precedence,
    Progress,
    ProgressState,
    Run,
    Step,
)
from scheduler.models.items import ItemDelivery
from scheduler.models.runs import published_run
from scheduler.services.runs.delays import Cause, Reason
from scheduler.services.runs.supply import pegging_of

MOST_NODES = 300
SUPPLIES = {Cause.PART, Cause.EARLIER_ORDER, Cause.DELIVERY, Cause.PURCHASE, Cause.MATERIAL}


@dataclass
class StepState:
    step: Step
    lots: int
    done: int
    under_way: int
    start: datetime | None
    end: datetime | None

    @property
    def state(self) -> str:
        return "done" if self.done >= self.lots else "started" if self.done or self.under_way else "waiting"


@dataclass
class Node:
    """One thing that an order waits for. `kind` is order, stock, delivery, purchase or material."""

    kind: str
    title: str
    amount: str = ""
    reference: str = ""
    order_id: int | None = None
    item_id: int | None = None
    at: datetime | None = None
    how_far: str = ""
    is_there: bool = False
    comes_last: bool = False
    holds_it_up: bool = False
    feeds: list["Node"] = field(default_factory=list)


def status_of(order: Order) -> dict[str, Any]:
    """The context of status/order.html. A large run's tree is fetched after the page, as that reads its problem."""
    run = published_run(order.plant_id)
    is_open = order.status in (OrderStatus.OPEN, OrderStatus.ON_HOLD)
    planned = run.orders.labelled().filter(order=order).first() if run and is_open else None
    why = whys_of(run, [planned])[0] if run and planned else Why([])
    is_slow = bool(run and planned and run.operation_count > WHOLE_UP_TO_OPERATIONS and _takes_components(order))
    finish = planned.finish if planned else order.finished_at
    return {
        "order": order,
        "run": run,
        "planned": planned,
        "over": finish - order.due if finish and order.due and finish > order.due else None,
        "due_has_changed": planned is not None and planned.due != order.due,
        "links": chain(why),
        "steps": _steps(order, run if planned else None),
        "parents": order.parents.order_by("reference")[:10],
        "is_slow": is_slow,
        "nodes": _tree(order, run, why.reasons) if is_open and not is_slow else [],
    }


@plant_view()
def parts(request: HttpRequest, plant: Plant, pk: int) -> HttpResponse:
    order = get_object_or_404(plant.orders, pk=pk)
    run = published_run(plant)
    whys = whys_of(run, list(run.orders.filter(order=order))) if run else []
    context = {"plant": plant, "nodes": _tree(order, run, whys[0].reasons if whys else [])}
    return render(request, "dashboard/status/parts.html", context)


def _own_steps(order: Order) -> Q:
    return Q(route__order=order) if order.routes.exists() else Q(route__job_type=order.job_type_id, route__order=None)


def _takes_components(order: Order) -> bool:
    return Component.objects.filter(step__in=Step.objects.filter(_own_steps(order))).exists()


def _steps(order: Order, run: Run | None) -> list[StepState]:
    """Each step that is planned or reported, with all of the order's lots together."""
    lots: dict[int, set[int]] = defaultdict(set)
    times: dict[int, list[datetime]] = defaultdict(list)
    for key, lot, start, end in (
        run.operations.filter(order=order).values_list("step_key", "lot", "start", "end") if run else ()
    ):
        lots[key].add(lot)
        times[key] += [start, end]
    reports = list(Progress.objects.filter(order=order).exclude(state=ProgressState.WAITING))
    for report in reports:
        lots[report.step_key].add(report.lot)
    steps = {
        step.key: step for step in Step.objects.filter(_own_steps(order), key__in=lots).order_by("-route__position")
    }
    states = []
    for step in sorted(steps.values(), key=lambda step: step.number):
        own = [report for report in reports if report.step_key == step.key]
        done = [report for report in own if report.state == ProgressState.DONE]
        state = StepState(step, len(lots[step.key]), len(done), len(own) - len(done), None, None)
        if state.state == "done":
            state.end = max(filter(None, (report.finished_at for report in done)), default=None)
        elif times[step.key]:
            state.start, state.end = min(times[step.key]), max(times[step.key])
        states.append(state)
    return states


def _tree(order: Order, run: Run | None, reasons: Collection[Reason]) -> list[Node]:
    """The stock, deliveries and parts that the published schedule gives the order, and the orders that it follows."""
    top = Node("order", "", order_id=order.pk, reference=order.reference)
    if run and _takes_components(order) and (row := run.orders.filter(order=order).first()):
        top.feeds = [_node(feed) for feed in pegging_of(run=run, order=row.reference)]
    nodes = list(_below(top))
    if run:  # A part that was proposed has had its order since it was published.
        ids = dict(
            run.orders.filter(reference__in=[node.reference for node in nodes]).values_list("reference", "order")
        )
        for node in nodes:
            node.order_id = ids.get(node.reference) if node.kind == "order" else None
    _add_links([top, *nodes])
    nodes = list(_below(top))
    _say_how_far(order.plant, run, nodes)
    _mark_the_binding(top, reasons)
    return top.feeds


def _node(feed: dict[str, Any]) -> Node:
    return Node(
        kind=feed["kind"],
        title=feed["item"],
        amount=f"{wording.number(feed['quantity'])} {feed['unit'] or '×'}",
        reference=feed["reference"] or "",
        item_id=feed["item_id"],
        at=feed["at"],
        feeds=[_node(below) for below in feed["feeds"]],
    )


def _below(node: Node) -> Iterator[Node]:
    for feed in node.feeds:
        yield feed
        yield from _below(feed)


def _add_links(nodes: list[Node]) -> None:
    """Add, level by level, what planners have entered by hand: earlier orders, and material that arrives later."""
    level = {node.order_id: node for node in nodes if node.order_id}
    seen = set(level)
    while level and len(seen) < MOST_NODES:
        for material in Material.objects.filter(order__in=level):
            level[material.order_id].feeds.append(Node("material", material.name or "Material", at=material.at))
        following = {}
        for link in Precedence.objects.filter(order__in=level).select_related("earlier__job_type"):
            earlier = link.earlier
            node = Node("order", wording.goods(earlier), reference=earlier.reference, order_id=earlier.pk)
            level[link.order_id].feeds.append(node)
            if earlier.pk not in seen and earlier.status != OrderStatus.DONE:
                following[earlier.pk] = node
        seen |= set(following)
        level = following


def _say_how_far(plant: Plant, run: Run | None, nodes: list[Node]) -> None:
    """By the floor's reports and the deliveries of today, which may be newer than the schedule."""
    ids = {node.order_id for node in nodes if node.order_id}
    orders = plant.orders.in_bulk(ids)
    rows = run.operations.filter(order__in=ids).order_by().values("order") if run else None
    finishes = {} if rows is None else dict(rows.annotate(last=Max("end")).values_list("order", "last"))
    reported = Progress.objects.filter(order__in=ids).exclude(state=ProgressState.WAITING).order_by().values("order")
    is_done = Q(state=ProgressState.DONE)
    begun = reported.annotate(
        done=Count("step_key", filter=is_done, distinct=True), at=Min("step_number", filter=~is_done)
    )
    progress = {row["order"]: row for row in begun}
    references = [node.reference for node in nodes if node.kind == "delivery"]
    deliveries = {each.reference: each for each in ItemDelivery.objects.filter(plant=plant, reference__in=references)}
    codes = dict(plant.items.filter(pk__in={node.item_id for node in nodes}).values_list("pk", "code"))
    for node in nodes:
        node.title = codes.get(node.item_id or 0, node.title)
        if order := orders.get(node.order_id):
            node.reference, node.is_there = order.reference, order.status == OrderStatus.DONE
            node.at = order.finished_at if node.is_there else node.at or finishes.get(order.pk)
            node.how_far = _progress_in_words(order, progress.get(order.pk))
        elif node.kind == "delivery" and (delivery := deliveries.get(node.reference)):
            node.at, node.is_there = delivery.received_at or delivery.at, delivery.received
            node.how_far = (
                "Received" if delivery.received else "Overdue" if delivery.at < timezone.now() else "On order"
            )
        elif node.kind == "stock":
            node.at, node.is_there, node.how_far = None, True, "In stock"
        elif node.kind == "material":
            node.is_there = node.at is not None and node.at <= timezone.now()
            node.how_far = "Was due" if node.is_there else "Awaited"
        else:
            node.how_far = "Not ordered yet" if node.kind == "purchase" else "No longer on the books"


def _progress_in_words(order: Order, progress: Mapping[str, Any] | None) -> str:
    if order.status != OrderStatus.OPEN:
        return order.get_status_display()
    if progress is None:
        return "Not begun"
    return f"At step {progress['at']}" if progress["at"] is not None else f"{counted(progress['done'], 'step')} done"


def _mark_the_binding(top: Node, reasons: Collection[Reason]) -> None:
    """Follow the order's reasons down the tree. Where they name no supply, mark the one that comes last."""
    node = top
    for reason in reasons:
        named = [feed for feed in node.feeds if reason.subject in (feed.reference, feed.title) and not feed.is_there]
        if reason.cause not in SUPPLIES or not named:
            break
        node = max(named, key=lambda feed: feed.at or reason.until)
        node.holds_it_up = True
    while awaited := [(feed.at, place) for place, feed in enumerate(node.feeds) if feed.at and not feed.is_there]:
        node = node.feeds[max(awaited)[1]]
        node.comes_last = True
