"""One row for each order."""

from collections.abc import Iterator
from zoneinfo import ZoneInfo

from scheduler.errors import Fault
from scheduler.imports.layouts import synonyms
from scheduler.imports.layouts.base import Draft, Field, Layout, Line, deadline, local, names_of
from scheduler.imports.values.dates import read_date, read_time
from scheduler.imports.values.names import Names
from scheduler.imports.values.numbers import read_number
from scheduler.imports.values.texts import read_code, read_list, write_list
from scheduler.imports.values.words import read_status
from scheduler.models import OrderStatus, Plant
from scheduler.services.fields import Row
from scheduler.services.records.orders import ORDERS

# fmt: off
FIELDS = (
    Field("reference", "Order", read_code, synonyms.REFERENCE,
          "Its reference. An order that the plant already has is changed.", "SO-1001", required=True),
    Field("job_type", "Job type", read_code, synonyms.JOB_TYPE,
          "The code of what is made.", "BRACKET", required=True),
    Field("quantity", "Quantity", read_number, synonyms.QUANTITY,
          "Whole pieces.", "120", required=True),
    Field("due", "Due", read_date, synonyms.DUE,
          "A date alone is the end of that day.", "2027-03-05", completed_by=("due_time",)),
    Field("due_time", "Due time", read_time, synonyms.DUE_TIME,
          "The time of day, if it has a column of its own."),
    Field("release", "Not before", read_date, synonyms.RELEASE,
          "The earliest start. A date alone is the start of that day.", "2027-03-01 06:00",
          completed_by=("release_time",)),
    Field("release_time", "Not before time", read_time, "earliest start time",
          "The time of day, if it has a column of its own."),
    Field("weight", "Priority weight", read_number, "",
          "At 2, an hour late counts as two.", "1", keeps=True),
    Field("lot_size", "Lot size", read_number, synonyms.LOT_SIZE,
          "Pieces that travel together. Empty: the job type's.", "50"),
    Field("after", "After", read_list, synonyms.AFTER,
          "Orders that must be complete first, with semicolons between them."),
    Field("status", "Status", read_status, "order status, state",
          "Open, on hold, done or cancelled.", keeps=True),
    Field("completed_quantity", "Completed", read_number, synonyms.COMPLETED,
          "Pieces that need no more scheduling.", keeps=True),
)
# fmt: on


class OrderLayout(Layout):
    name = "orders"
    kind = ORDERS
    fields = FIELDS

    def referred_to(self, plant: Plant, lines: list[Line]) -> dict[str, Names]:
        references = [line.values.get("reference") or "" for line in lines]
        if any(line.values.get("after") for line in lines):
            references += plant.orders.values_list("reference", flat=True)
        return {"job_type": names_of(plant.job_types), "after": Names((reference, "") for reference in references)}

    def assemble(self, plant: Plant, lines: list[Line], faults: list[Fault]) -> list[Draft]:
        drafts = [Draft(line.row, self.agreed([line], line.values, faults)) for line in lines]
        for draft in drafts:
            if "due" in draft.values:
                draft.values["due"] = deadline(draft.values["due"])
        return drafts

    def flatten(self, row: Row, zone: ZoneInfo) -> Iterator[Row]:
        yield row | {
            "due": local(row["due"], zone, end_of_day=True),
            "release": local(row["release"], zone),
            "after": write_list(row["after"]),
            "status": str(OrderStatus(row["status"]).label),
        }
