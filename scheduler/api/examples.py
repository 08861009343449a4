"""Examples for the OpenAPI schema, by the name of their component. A test sends each request among them."""

from typing import Any

_PLANT = {"code": "east", "name": "East works", "time_zone": "Europe/Berlin"}
_ORDER = {
    "reference": "WH/MO/00012",
    "job_type": "bracket",
    "quantity": 120,
    "lot_size": 50,
    "due": "2027-03-05T16:00:00+01:00",
    "weight": 2,
}
_CALENDAR = {
    "code": "nights",
    "name": "Night shift",
    "shifts": [{"weekday": 0, "start": "22:00", "end": "06:00"}],
    "holidays": [{"first_day": "2027-12-24", "last_day": "2027-12-26", "name": "Christmas"}],
}
_MACHINE = {
    "code": "lathe",
    "name": "CNC lathe",
    "calendar": "days",
    "changeovers": [{"from_family": "steel", "to_family": "brass", "duration_seconds": 1800}],
}
_STEPS = [
    {"number": 10, "name": "Cut", "options": [{"machine": "saw", "duration_seconds": 300, "per_piece_seconds": 30}]},
    {"number": 20, "name": "Mill", "options": [{"machine": "mill", "per_piece_seconds": 240}]},
]
_JOB_TYPE = {"code": "flange", "family": "steel", "lot_size": 50, "routes": [{"steps": _STEPS}]}
_ITEM = {"code": "bearing", "name": "Ball bearing 6204", "stock": 40, "lead_time_days": 14, "order_multiple": 50}
_DELIVERY = {"reference": "PO-4711", "item": "steel-bar", "quantity": 100, "at": "2027-03-08T08:00:00+01:00"}
_PERSON = {"code": "P-17", "name": "Late turner", "calendar": "days", "skills": ["turning", "setting"]}

_REQUESTS = {
    "FamilyInput": {"name": "aluminium"},
    "FamilyUpsert": {"name": "aluminium"},
    "FamilyChange": {"name": "mild steel"},
    "ItemInput": _ITEM,
    "ItemUpsert": _ITEM,
    "ItemChange": {"stock": 38},
    "DeliveryInput": _DELIVERY,
    "DeliveryUpsert": _DELIVERY,
    "DeliveryChange": {"received": True},
    "PersonInput": _PERSON,
    "PersonUpsert": _PERSON,
    "PersonChange": {"absences": [{"start": "2027-03-08", "end": "2027-03-12", "reason": "Leave"}]},
    "NewPlantInput": _PLANT,
    "PlantInput": _PLANT,
    "PlantChange": {"frozen_minutes": 240},
    "PlantCopyInput": {"code": "what-if", "name": "With a second mill"},
    "OrderInput": _ORDER,
    "OrderUpsert": _ORDER,
    "OrderChange": {"status": "cancelled"},
    "MachineInput": _MACHINE,
    "MachineUpsert": _MACHINE,
    "MachineChange": {"capacity": 2},
    "CalendarInput": _CALENDAR,
    "CalendarUpsert": _CALENDAR,
    "CalendarChange": {"holidays": _CALENDAR["holidays"]},
    "JobTypeInput": _JOB_TYPE,
    "JobTypeUpsert": _JOB_TYPE,
    "JobTypeChange": {"lot_size": 25},
    "StopInput": {
        "machine": "mill",
        "start": "2027-03-02T09:00:00+01:00",
        "end": "2027-03-02T13:00:00+01:00",
        "reason": "Spindle",
    },
    "OvertimePeriodInput": {"machine": "mill", "day": "2027-03-06", "start": "06:00", "end": "12:00"},
    "MoveOverInput": {"order": "SO-2", "route": 0, "steps": [{"step_number": 10, "becomes": 1}]},
    "ReworkInput": {"order": "SO-2", "lot": 0, "quantity": 1, "step_numbers": [10]},
    "UploadInput": {"kind": "orders", "file": "orders.xlsx", "dry_run": True},
    "RunRequestInput": {"time_limit": 30},
    "AgainRequestInput": {"time_limit": 120, "seed": 1},
    "MoveInput": {"key": "SO-1/0/20", "machine": "mill", "start": "2027-03-03T09:00:00+01:00"},
    "QuoteRequestInput": {"job_type": "bracket", "quantity": 40},
    "AcceptanceInput": {"reference": "SO-77"},
    "StopEndInput": {"end": "2027-07-01T13:00:00+02:00"},
    "PublishingInput": {"drop_moves": False},
    "AdviceChoiceInput": {"option": None},
    "BreakdownInput": {"machine": "mill", "state": "down", "reason": "Spindle"},
    "DivisionInput": {"order": "SO-2", "lot": 0, "quantity": 0.5},
    "CorrectionChange": {"good_quantity": 1},
    "RunLabelChange": {"name": "Week 9"},
    "ProgressInput": {"order": "SO-1", "lot": 0, "step_number": 10, "state": "done"},
    "PinInput": {"order": "SO-1", "lot": 0, "step_number": 20, "machine": "mill"},
    "WebhookInput": {"url": "https://erp.example.com/petrishop", "events": ["schedule.published"]},
    "WebhookChange": {"active": False},
}

_PLANNED = {"planned_start": "2027-03-01T11:00:00+01:00", "planned_finish": "2027-03-02T13:30:00+01:00"}

_ANSWERS = {
    "Order": {
        **_ORDER,
        **_PLANNED,
        "completed_quantity": 0,
        "shortfall": "make_up",
        "release": None,
        "after": [],
        "status": "open",
        "early_weight": 0,
        "materials": [{"step_number": 20, "at": "2027-03-02T08:00:00+01:00", "route": None, "name": "Inserts"}],
        "unit": "",
        "family": "",
        "routes": [],
        "to_stock": False,
        "customer": "Harbour Pumps",
        "sales_order": "S00042",
        "notes": "",
        "erp_id": "",
        "promised": None,
        "is_proposed": False,
        "parents": [],
        "finished_at": None,
        "version": 1,
        "created_at": "2027-02-26T10:15:00+01:00",
        "updated_at": "2027-02-26T10:15:00+01:00",
        "updated_by": "admin",
    },
    "PlannedOrder": {
        **{name: _ORDER[name] for name in ("reference", "job_type", "quantity", "due")},
        **_PLANNED,
        "release": None,
        "late_seconds": 0,
        "quantity_unit": "",
    },
    "Operation": {
        "key": "WH/MO/00012/0/20",
        "order": "WH/MO/00012",
        "job_type": "bracket",
        "lot": 0,
        "route": 0,
        "step": 1,
        "step_number": 20,
        "step_name": "Mill",
        "machine": "mill",
        "unit": 0,
        "needs": [],
        "quantity": 50,
        "setup_start": "2027-03-01T13:30:00+01:00",
        "start": "2027-03-01T14:00:00+01:00",
        "end": "2027-03-02T09:20:00+01:00",
        "leave": "2027-03-02T09:20:00+01:00",
        "working_spans": [
            {"start": "2027-03-01T14:00:00+01:00", "end": "2027-03-01T16:00:00+01:00"},
            {"start": "2027-03-02T08:00:00+01:00", "end": "2027-03-02T09:20:00+01:00"},
        ],
        "pinned": False,
        "running": False,
        "quantity_unit": "",
    },
    "BulkOutcome": {"created": 3, "updated": 1, "unchanged": 96},
    "ProblemDetails": {
        "type": "about:blank",
        "title": "Bad Request",
        "status": 400,
        "detail": "row 2, quantity: This must be at least 1.",
        "errors": [{"index": 2, "field": "quantity", "message": "This must be at least 1."}],
    },
    "Message": {
        "type": "run.finished",
        "timestamp": "2027-03-01T06:00:30+00:00",
        "data": {
            "plant": "east",
            "run": 17,
            "state": "succeeded",
            "status": "feasible",
            "url": "https://plan.example.com/api/v1/plants/east/runs/17/",
        },
    },
}

EXAMPLES: dict[str, Any] = _REQUESTS | _ANSWERS
