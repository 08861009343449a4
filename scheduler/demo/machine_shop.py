"""A machine shop with two shifts, changeovers between materials and a small assembly.

Two setters on a rota serve its lathes and mills, the furnace hardens several lots at once, and brackets go out to be
anodised. A gearbox has three levels of parts, and its bearings are short.
"""

from datetime import date, datetime, time, timedelta
from itertools import permutations
from random import Random

from scheduler.demo.parts import step
from scheduler.models import Plant, User
from scheduler.services.fields import Row
from scheduler.services.records.calendars import upsert_calendars
from scheduler.services.records.items import DELIVERIES, ITEMS
from scheduler.services.records.job_types import upsert_job_types
from scheduler.services.records.machines import upsert_machines
from scheduler.services.records.orders import upsert_orders
from scheduler.services.records.people import PEOPLE
from scheduler.services.records.plants import create_plant

CODE = "machine-shop"
FAMILIES = ("aluminium", "brass", "steel", "stainless")
CUSTOMERS = ("Nordpumpen", "Alpha Drives", "Rhein Hydraulik", "Kessler Anlagen")
PART_ORDERS = 34
GEARBOXES = 2
ANODISING_DAYS = 2

_SAW = step("Saw", ("SAW", 10, 0.6))
_INSPECT = step("Inspect", ("CMM", 15, 0.3))
_ANODISE = {"name": "Anodise", "options": [{"machine": "ANODISER", "working_days": ANODISING_DAYS}]}
_SETTER = [{"skill": "Setting", "during": "setup"}]
_FITTER = [{"skill": "Fitting"}]


def _turn(minutes: float) -> Row:
    return step("Turn", ("LATHE-1", 20, minutes), ("LATHE-2", 20, minutes * 1.25), needs=_SETTER)


def _mill(minutes: float) -> Row:
    return step("Mill", ("MILL-1", 25, minutes), ("MILL-2", 25, minutes * 1.2), needs=_SETTER)


def _deburr(minutes: float) -> Row:
    return step("Deburr", ("BENCH", 5, minutes))


def _taking(first_step: Row, per_piece: dict[str, float]) -> Row:
    return first_step | {"components": [{"item": item, "per_piece": each} for item, each in per_piece.items()]}


_GRIND_SHAFT = step("Grind", ("GRINDER", 20, 3), planned_scrap=0.05)
_HARDEN = step("Harden", ("FURNACE", 300, 0), pausable=False, wait=120)

# Code, name, family, lot size, and the steps of each route.
_PRODUCTS: list[tuple[str, str, str, int, dict[str, list[Row]]]] = [
    ("BRK-220", "Motor bracket", "aluminium", 60, {"": [_SAW, _mill(2.5), _deburr(1), _ANODISE, _INSPECT]}),
    ("PLT-140", "Adapter plate", "steel", 40, {"": [_SAW, _mill(4), step("Grind", ("GRINDER", 15, 2)), _INSPECT]}),
    ("BSH-032", "Guide bush", "brass", 100, {"": [_SAW | {"send_ahead": 20}, _turn(1.5), _deburr(0.4)]}),
    ("FLG-080", "Pipe flange", "stainless", 30, {"": [_SAW, _turn(5), _mill(2), _deburr(1.5), _INSPECT]}),
    (
        "SFT-025",
        "Drive shaft",
        "steel",
        30,
        {"": [_taking(_SAW, {"BAR-25": 0.8}), _turn(4.5), _HARDEN, _GRIND_SHAFT, _INSPECT]},
    ),
    (
        "HSG-310",
        "Gear housing",
        "aluminium",
        20,
        {
            "Five-axis": [_SAW, step("Mill complete", ("MILL-5X", 40, 11)), _deburr(3), _INSPECT],
            "Two clampings": [_SAW, _mill(9), _mill(7), _deburr(3), _INSPECT],
        },
    ),
    (
        "VLV-050",
        "Valve body",
        "brass",
        25,
        {"": [_SAW, step("Mill complete", ("MILL-5X", 30, 7)), _deburr(2), _INSPECT]},
    ),
    (
        "OUT-025",
        "Output shaft with bearings",
        "steel",
        20,
        {"": [_taking(step("Press", ("BENCH", 10, 3), needs=_FITTER), {"SFT-025": 1, "BRG-6205": 2})]},
    ),
    (
        "GBX-100",
        "Gearbox",
        "steel",
        10,
        {
            "": [
                _taking(step("Assemble", ("ASSEMBLY", 20, 14), needs=_FITTER), {"HSG-310": 1, "OUT-025": 1}),
                step("Test", ("BENCH", 10, 4), needs=_FITTER),
            ]
        },
    ),
]

_PEOPLE: list[Row] = [
    {"code": "ANA", "name": "Ana", "calendar": "ROTA-A", "skills": ["Setting"]},
    {"code": "BEN", "name": "Ben", "calendar": "ROTA-B", "skills": ["Setting"]},
    {"code": "CEM", "name": "Cem", "calendar": "DAYS", "skills": ["Fitting", "Setting"]},
    {"code": "DORA", "name": "Dora", "calendar": "DAYS", "skills": ["Fitting"]},
]

_ITEMS: list[Row] = [
    {"code": "HSG-310", "name": "Gear housing", "stock": 5},
    {"code": "OUT-025", "name": "Output shaft with bearings"},
    {"code": "SFT-025", "name": "Drive shaft"},
    {"code": "BAR-25", "name": "Steel bar, 25 mm", "unit": "kg", "stock": 400, "lead_time_days": 3},
    {"code": "BRG-6205", "name": "Ball bearing", "stock": 12, "lead_time_days": 9, "order_multiple": 50},
]


def build(user: User | None, now: datetime) -> Plant:
    plant = create_plant(data={"code": CODE, "name": "Machine shop", "time_zone": "Europe/Berlin"}, user=user)
    today = now.astimezone(plant.zone).date()
    upsert_calendars(plant=plant, rows=_calendars(today), user=user)
    upsert_machines(plant=plant, rows=_machines(today), user=user)
    PEOPLE.upsert(plant, _PEOPLE, user, dry_run=False)
    ITEMS.upsert(plant, _ITEMS, user, dry_run=False)
    DELIVERIES.upsert(plant, [_bearings(today)], user, dry_run=False)
    upsert_job_types(plant=plant, rows=_job_types(), user=user)
    upsert_orders(plant=plant, rows=_orders(today), user=user)
    return plant


def _workday(today: date, ahead: int) -> date:
    days = (today + timedelta(offset) for offset in range(2 * ahead + 7))
    return [day for day in days if day.weekday() < 5][ahead]


def _calendars(today: date) -> list[Row]:
    patterns = {
        ("DAYS", "Day shift"): [("07:00", "12:00"), ("12:30", "16:00")],
        ("TWO-SHIFT", "Early and late shifts"): [("06:00", "14:00"), ("14:00", "22:00")],
        ("THREE-SHIFT", "With a night shift"): [("06:00", "14:00"), ("14:00", "22:00"), ("22:00", "06:00")],
        ("SUPPLIERS", "Subcontractors' hours"): [("08:00", "16:00")],
    }
    calendars: list[Row] = [
        {"code": code, "name": name, "shifts": _weekdays(shifts)} for (code, name), shifts in patterns.items()
    ]
    early, late = patterns["TWO-SHIFT", "Early and late shifts"]
    for code, name, weeks in [
        ("ROTA-A", "Early, then late", (early, late)),
        ("ROTA-B", "Late, then early", (late, early)),
    ]:
        shifts = [shift | {"week": week} for week, hours in enumerate(weeks) for shift in _weekdays([hours])]
        calendars.append({"code": code, "name": name, "shifts": shifts, "rota_weeks": 2, "rota_start": today})
    return [row | {"holidays": [{"first_day": _workday(today, 12), "name": "Stocktaking"}]} for row in calendars]


def _weekdays(hours: list[tuple[str, str]]) -> list[Row]:
    return [{"weekday": day, "start": start, "end": end} for day in range(5) for start, end in hours]


def _changeovers(minutes: int) -> list[Row]:
    """Going back to a softer metal takes twice as long, because the chips must be kept apart."""
    return [
        {
            "from_family": old,
            "to_family": new,
            "duration_seconds": 60 * minutes * (2 if FAMILIES.index(new) < FAMILIES.index(old) else 1),
        }
        for old, new in permutations(FAMILIES, 2)
    ]


def _machines(today: date) -> list[Row]:
    day = _workday(today, 2)
    service = {
        "start": datetime.combine(day, time(8)),
        "end": datetime.combine(day, time(13)),
        "reason": "Spindle service",
    }
    cutting = {"calendar": "TWO-SHIFT", "last_family": "steel"}
    return [
        {"code": "SAW", "name": "Band saw", "calendar": "TWO-SHIFT"},
        {"code": "LATHE-1", "name": "CNC lathe", **cutting, "changeovers": _changeovers(15)},
        {"code": "LATHE-2", "name": "Older CNC lathe", **cutting, "changeovers": _changeovers(20)},
        {"code": "MILL-1", "name": "Vertical mill", **cutting, "changeovers": _changeovers(20)},
        {
            "code": "MILL-2",
            "name": "Older vertical mill",
            **cutting,
            "changeovers": _changeovers(20),
            "downtime": [service],
        },
        {"code": "MILL-5X", "name": "Five-axis mill", **cutting, "changeovers": _changeovers(30)},
        {"code": "FURNACE", "name": "Hardening furnace", "calendar": "THREE-SHIFT", "batch_size": 90},
        {"code": "GRINDER", "name": "Grinder", "calendar": "DAYS"},
        {"code": "BENCH", "name": "Workbenches", "calendar": "DAYS", "capacity": 2},
        {"code": "CMM", "name": "Measuring machine", "calendar": "TWO-SHIFT"},
        {"code": "ASSEMBLY", "name": "Assembly station", "calendar": "DAYS"},
        {"code": "ANODISER", "name": "Anodising shop", "calendar": "SUPPLIERS", "subcontractor": True},
    ]


def _job_types() -> list[Row]:
    return [
        {
            "code": code,
            "name": name,
            "family": family,
            "lot_size": lot_size,
            "routes": [{"name": route, "steps": steps} for route, steps in routes.items()],
        }
        for code, name, family, lot_size, routes in _PRODUCTS
    ]


def _orders(today: date) -> list[Row]:
    random = Random(7)
    parts = [(code, lot_size) for code, _, _, lot_size, _ in _PRODUCTS[:-2]]
    orders: list[Row] = []
    for number in range(PART_ORDERS):
        code, lot_size = parts[number % len(parts)]
        ahead = random.choice([0, 1, 1, 2, 2, 2, 3, 3, 3, 4, 4, 5])
        if code == "BRK-220":
            ahead += ANODISING_DAYS
        order = {
            "job_type": code,
            "quantity": lot_size * random.choice([1, 2, 2, 3, 4]) // 2,
            "due": _workday(today, ahead),
        }
        if ahead >= 4 and random.random() < 0.5:
            order["release"] = _workday(today, 2)
        order["customer"] = CUSTOMERS[number % len(CUSTOMERS)]
        orders.append({"reference": f"SO-{2401 + number}", "weight": random.choice([1, 1, 1, 1, 3]), **order})
    for number in range(GEARBOXES):
        order = {"job_type": "GBX-100", "quantity": 20, "due": _workday(today, 4 + 5 * number), "weight": 2}
        orders.append({"reference": f"SO-{2401 + PART_ORDERS + number}", "customer": CUSTOMERS[number], **order})
    return orders


def _bearings(today: date) -> Row:
    """Too late for the first gearboxes, and too few for the second."""
    at = datetime.combine(_workday(today, 4), time(13))
    return {"reference": "PO-7731", "item": "BRG-6205", "quantity": 40, "at": at}
