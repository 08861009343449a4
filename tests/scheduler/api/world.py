"""Two plants with some of everything, and every operation of the API's schema aimed at them."""

from decimal import Decimal
from functools import cache
from typing import NamedTuple
from urllib.parse import quote

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart
from drf_spectacular.generators import SchemaGenerator

from scheduler.models import Delivery, DeliveryState, Run, RunOrder
from scheduler.services.floor.pins import pin_operation
from scheduler.services.floor.progress import report_progress
from scheduler.services.records.downtime import add_downtime
from scheduler.services.records.families import FAMILIES
from scheduler.services.records.machines import upsert_machines
from scheduler.services.records.orders import upsert_orders
from scheduler.services.records.overtime import add_overtime
from scheduler.services.runs.advice import request_advice
from scheduler.services.runs.publishing import publish_run
from scheduler.services.runs.quotes import request_quote
from scheduler.services.webhooks.subscriptions import save_webhook
from tests.factories import (
    MONDAY,
    make_calendar,
    make_delivery,
    make_item,
    make_job_type,
    make_person,
    make_plant,
    make_user,
    step,
    takes,
)
from tests.run_factories import make_run, work_off
from tests.scheduler.api.client import Api

ORDERS_FILE = b"reference,job_type,quantity\nSO-100,bracket,5\n"


@cache
def openapi():
    return SchemaGenerator().get_schema(public=True)


def component(reference):
    _, _, kind, name = reference["$ref"].split("/")
    return openapi()["components"][kind][name]


class Operation(NamedTuple):
    method: str
    path: str

    def __str__(self):
        return f"{self.method} {self.route}"

    @property
    def route(self):
        """Short, for tables: `runs/{id}/` under a plant, and `/webhooks/` outside one."""
        return self.path.removeprefix("/api/v1").removeprefix("/plants/{code}/") or "/plants/{code}/"

    @property
    def described(self):
        return openapi()["paths"][self.path][self.method.lower()]

    @property
    def parameters(self):
        return {parameter["name"]: parameter for parameter in self.described["parameters"]}

    @property
    def success(self):
        return int(min(self.described["responses"]))

    @property
    def example(self):
        """The body that the schema gives as an example."""
        if "requestBody" not in self.described:
            return None
        [content] = self.described["requestBody"]["content"].values()
        [example] = component(content["schema"].get("items", content["schema"]))["examples"]
        return [example] if "items" in content["schema"] else example


def operations():
    return [Operation(method.upper(), path) for path, methods in openapi()["paths"].items() for method in methods]


def multipart(content=ORDERS_FILE, name="orders.csv", **fields):
    """The arguments of `Api.post` for an upload."""
    body = encode_multipart(BOUNDARY, {**fields, "file": SimpleUploadedFile(name, content)})
    return {"body": body, "content_type": MULTIPART_CONTENT}


class World:
    """`works` has more of each record than `other`. The records that paths name are ones that can be deleted."""

    def __init__(self):
        self.as_role = {role: Api(role) for role in ("viewer", "operator", "planner", "admin")}
        self.admin = self.as_role["admin"]
        self.ids = {"works": _furnish("works", 4), "other": _furnish("other", 2)}
        Delivery.objects.filter(pk=self.ids["works"]["message"]).update(state=DeliveryState.FAILED)

    def parts(self, operation, plant="works", ids=None):
        """The values for the operation's path. `ids` is the plant that they are taken from, if not the same."""
        known, folder = self.ids[ids or plant], operation.route.strip("/").split("/")[0]
        values = {"code": plant, "id": known.get(folder), "message": str(known["message"]), "kind": "orders"}
        if str(operation) == "DELETE runs/{id}/":
            values["id"] = known["draft"]
        records = ["reference", "machine", "calendar", "job_type", "item", "delivery", "person"]
        values |= dict.fromkeys(records, f"spare/{ids or plant}")
        values["family"] = f"unused/{ids or plant}"
        return {name: value for name, value in values.items() if f"{{{name}}}" in operation.path}

    def required_query(self, operation, plant="works"):
        values = {"order": "SO-1", "runs": ",".join(map(str, self.ids[plant]["compared"]))}
        return {name: value for name, value in values.items() if operation.parameters.get(name, {}).get("required")}

    def address(self, operation, plant="works", ids=None):
        parts = self.parts(operation, plant, ids)
        return operation.path.format(**{name: quote(str(value)) for name, value in parts.items()})

    def call(self, operation, api=None, *, plant="works", ids=None, query=None, **options):
        """A valid request, unless the arguments spoil it."""
        body = options.pop("body", operation.example)
        if operation.route == "imports/" and isinstance(body, dict):
            options |= multipart(**{name: value for name, value in body.items() if name != "file"})
            body = options.pop("body")
        query = self.required_query(operation, ids or plant) | (query or {})
        address = self.address(operation, plant, ids)
        return (api or self.admin).call(operation.method, address, body, query=query, **options)


def _furnish(code, size):
    plant, user = (
        make_plant(code, time_zone="Europe/Berlin", spread=Decimal("0.3")),
        make_user(username=f"{code}-planner"),
    )
    hooks = [
        save_webhook(data={"url": f"https://{code}.example/{on}", "plant": code, "active": on}, user=user)
        for on in (True, False)
    ]
    _master_data(plant, user, size)
    runs = [make_run(plant, author, name=f"Try {n}") for n, author in enumerate([None] + [user] * (size - 1))]
    RunOrder.objects.filter(run__in=runs, reference=f"extra-{size - 2}").update(on_time_chance=0.5)
    for run in runs:
        publish_run(run=run, user=user)
    Run.objects.filter(pk=runs[0].pk).update(baseline=runs[1])
    stops = [
        add_downtime(plant=plant, start=f"2027-06-0{day}", end=f"2027-06-0{day}", user=user, **owner)[0]
        for day in range(1, size + 1)
        for owner in ({"machines": [plant.machines.first()]}, {"calendar": plant.calendars.first()})
    ]
    overtime = [
        add_overtime(plant=plant, data={"day": f"2027-06-1{day}", "start": "16:00", "end": "18:00"}, user=user, **owner)
        for day in range(1, size + 1)
        for owner in (
            {"machines": [plant.machines.get(code="mill")]},
            {"calendar": plant.calendars.first()},
            {"people": [plant.people.first()]},
        )
    ]
    pins, reports = _floor(plant, user, size)
    quoted = request_quote(plant=plant, user=user, job_type="bracket", quantity=1)
    advice = request_advice(plant=plant, user=user)
    work_off()
    return {
        "runs": runs[0].pk,
        "compared": [run.pk for run in runs[:2]],
        "quotes": quoted.pk,
        "advice": advice.pk,
        "draft": make_run(plant, user, solver="dispatch", name="Never published").pk,
        "downtime": stops[0].pk,
        "overtime": overtime[0][0].pk,
        "pins": pins[0].pk,
        "progress": reports[-1].pk,
        "webhooks": hooks[0].pk,
        "message": hooks[0].deliveries.first().pk,
    }


def _master_data(plant, user, size):
    spare, extras = f"spare/{plant.code}", [f"extra-{number}" for number in range(size)]
    for code in ["days", spare, *extras]:
        make_calendar(plant, code, holidays=[{"first_day": "2027-05-01"}])
    machines = [{"code": "saw"}, {"code": "mill", "calendar": "days", "name": "Five axes"}, {"code": spare}]
    machines += [{"code": code, "blocking": True, "calendar": code} for code in extras]
    upsert_machines(plant=plant, rows=machines, user=user)
    make_item(plant, "pin")
    make_job_type(plant, "pin", step(saw=1))
    for code in ["bracket", spare, *extras]:
        parts = {make_item(plant, f"bolt-{code}", lead_time_days=1).code: 1, "pin": 1} if code in extras else {}
        make_job_type(plant, code, step(saw=10), step(mill=30) | takes(**parts), family="steel" if parts else "")
    FAMILIES.upsert(plant, [{"name": name} for name in [f"unused/{plant.code}", *extras]], user, False)
    for code in ["steel-bar", spare, *extras]:
        make_item(plant, code, stock=5)
        make_delivery(plant, code, code if code in extras else "steel-bar", 10, received=code == extras[0])
        skill, calendar = ("turning", code) if code in extras else ("setting", None)
        make_person(plant, code, skill, calendar=calendar, absences=[{"start": "2027-05-03", "end": "2027-05-04"}])
    orders = [
        {"reference": f"SO-{n}", "job_type": "bracket", "quantity": 2, "lot_size": 1, "due": f"2027-03-0{n}T08:10"}
        for n in range(1, size + 2)
    ]
    orders += [{"reference": code, "job_type": code, "quantity": 1, "after": ["SO-1"]} for code in extras]
    orders[-1] |= {"customer": "Harbour", "sales_order": "S1", "erp_id": "1", "to_stock": True}
    orders += [{"reference": spare, "job_type": "bracket", "quantity": 1, "status": "on_hold"}]
    orders[-2]["due"] = "2027-03-31"
    for rows in (orders[:2], orders[2:]):
        upsert_orders(plant=plant, rows=rows, user=user)


def _floor(plant, user, size):
    names = [f"SO-{number}" for number in range(2, size + 2)]
    pins = [
        pin_operation(plant=plant, data={"order": name, "lot": 1, "step_number": n, "machine": machine}, user=user)
        for name in names
        for n, machine in [(10, "saw"), (20, "mill")]
    ]
    rows = [{"order": name, "step_number": 10, "state": "done", "at": MONDAY} for name in names]
    rows += [{"order": names[0], "step_number": 20, "state": "started", "at": MONDAY}]
    return pins, [report_progress(plant=plant, rows=[row], user=user)[0] for row in rows]
