"""The database refuses what a faulty service might try to write."""

import pytest
from django.db import IntegrityError, transaction
from django.db.models import F

from scheduler import models
from scheduler.services.records.orders import upsert_orders
from tests.factories import at, make_calendar, make_machine, make_shop, report
from tests.run_factories import make_run

BREACHES = [
    ("plant_tick_positive", models.Plant, {"tick_seconds": 0}),
    ("plant_objective_known", models.Plant, {"objective": "profit"}),
    ("machine_code_unique", models.Machine, {"code": "same"}),
    ("machine_capacity_positive", models.Machine, {"capacity": 0}),
    ("shift_weekday_known", models.Shift, {"weekday": 7}),
    ("holiday_in_order", models.Holiday, {"last_day": "2000-01-01"}),
    ("downtime_in_order", models.Downtime, {"end": at(1)}),
    ("downtime_has_one_owner", models.Downtime, {"machine": None}),
    ("step_number_unique", models.Step, {"number": 10}),
    ("step_waits_in_order", models.Step, {"wait_seconds": 2, "max_wait_seconds": 1}),
    ("route_has_one_owner", models.Route, {"job_type": None}),
    ("machine_batches_or_blocks", models.Machine, {"batch_size": 5, "blocking": True}),
    ("option_not_negative", models.StepOption, {"per_piece_seconds": -1}),
    ("order_reference_unique", models.Order, {"reference": "same"}),
    ("order_quantity_positive", models.Order, {"quantity": 0}),
    ("order_weight_not_negative", models.Order, {"weight": -1}),
    ("order_status_known", models.Order, {"status": "late"}),
    ("precedence_not_itself", models.Precedence, {"earlier": F("order")}),
    ("progress_in_order", models.Progress, {"finished_at": at(-1)}),
    ("step_key_unique", models.Step, {"key": 10}),
    ("step_scrap_is_a_share", models.Step, {"planned_scrap": 1}),
    ("order_erp_id_unique", models.Order, {"erp_id": "same"}),
    ("calendar_rota_starts", models.Calendar, {"rota_weeks": 2}),
    ("run_state_known", models.Run, {"state": "paused"}),
    ("operation_in_order", models.RunOperation, {"leave": at(-1)}),
]


@pytest.mark.django_db
def test_each_breach_is_refused_by_its_constraint():
    plant = make_shop()
    make_calendar(plant, holidays=[{"first_day": "2027-12-24"}])
    make_machine(plant, "lathe", downtime=[{"start": at(1), "end": at(2)}])
    upsert_orders(plant=plant, rows=[{"reference": "SO-2", "after": ["SO-1"]}], user=None)
    report(plant, "SO-1", 20, "started")
    assert make_run(plant).operations.exists()  # Reading them makes their rows.

    for name, model, change in BREACHES:
        with pytest.raises(IntegrityError, match=name), transaction.atomic():
            model.objects.update(**change)
