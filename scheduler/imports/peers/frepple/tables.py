"""frePPLe's tables, with each documented column as honoured, irrelevant to a schedule, or not supported.

Columns are named as `hints.key` spells their fields. Some that are honoured have values that are not supported,
which the modules that read them refuse.
"""

from collections.abc import Mapping
from typing import NamedTuple


class Table(NamedTuple):
    """A sheet must have the `required` columns to be taken for this table. `unsupported` gives the reason for each."""

    required: str
    honoured: str = ""
    irrelevant: str = ""
    unsupported: Mapping[str, str] = {}


ALWAYS_IRRELEVANT = "id description category subcategory source lastmodified cost search"
EFFECTIVE = "effectivestart effectiveend"
_PLANNED = "type color criticality delay feasible inventorystatus periodofcover demands demand enditems plan batch name"

TABLES = {
    "calendar": Table("name", "default"),
    "calendarbucket": Table(
        "calendar value",
        "startdate enddate priority starttime endtime monday tuesday wednesday thursday friday saturday sunday days",
    ),
    "location": Table("name", "available", "owner"),
    "resource": Table(
        "name",
        "owner location available type constrained maximum maximumcalendar efficiency setup setupmatrix",
        "maxearly",
        {"efficiencycalendar": "a machine is equally fast on all days"},
    ),
    "resourceskill": Table("resource skill", EFFECTIVE, "priority"),
    "setuprule": Table("fromsetup tosetup", "setupmatrix priority duration", "resource"),
    "item": Table("name", "owner uom", "type weight volume periodofcover price deliveryoperation operation"),
    "buffer": Table(
        "location",
        "item name onhand type",
        "minimum minimumcalendar maximum maximumcalendar mininterval",
        {"batch": "stock is not kept for one order"},
    ),
    "itemsupplier": Table(
        "item supplier",
        f"leadtime hardsafetyleadtime fence sizemultiple priority {EFFECTIVE}",
        "location sizeminimum sizemaximum batchwindow safetyleadtime resourceqty",
        {"resource": "a supplier has no capacity"},
    ),
    "operation": Table(
        "name",
        "type item location owner priority available duration durationper posttime sizeminimum sizemultiple "
        f"sizemaximum {EFFECTIVE}",
        "batchwindow",
        {"fence": "the frozen window is one for the whole plant", "sizeminimumcalendar": "orders have no least size"},
    ),
    "suboperation": Table("operation suboperation", f"priority {EFFECTIVE}"),
    "operationresource": Table(
        "operation resource", f"skill quantity name priority setup {EFFECTIVE}", "quantityfixed"
    ),
    "operationmaterial": Table(
        "operation quantity",
        f"item buffer quantityfixed name priority {EFFECTIVE}",
        "type location",
        {
            "transferbatch": "a part is in stock once its lot is finished",
            "offset": "a step takes its components when it starts, and gives its parts when it ends",
        },
    ),
    "operationdependency": Table(
        "operation blockedby", "quantity", "safetyleadtime", {"hardsafetyleadtime": "a wait holds for all later steps"}
    ),
    "salesorder": Table(
        "name quantity",
        "item due status customer owner deliveryoperation operation priority",
        "location batch minshipment maxlateness policy delay plannedquantity deliverydate plan",
    ),
    "manufacturingorder": Table(
        "operation quantity",
        "reference status quantitycompleted enddate owner remark",
        f"startdate item location {_PLANNED}",
    ),
    "purchaseorder": Table(
        "item quantity", "reference status enddate", f"startdate supplier location remark {_PLANNED}"
    ),
    "parameter": Table("name value"),
}
# These say where stock lies, what may be sold later, or what frePPLe has planned itself.
NOT_READ = {
    "itemdistribution": "All locations are one plant: their stock is added up, and transport takes no time.",
    "distributionorder": "Distribution orders are not read.",
    "forecast": "Forecasts are not read.",
    "workorder": "Work orders are not read: report progress on the floor.",
}
ITS_ALONE = {"operationresource", "operationmaterial", "suboperation", "calendarbucket", "buffer", "resourceskill"}
ITS_ALONE |= {"itemsupplier", "operationdependency"}
OTHER_NAMES = {
    "load": "operationresource",
    "flow": "operationmaterial",
    "demand": "salesorder",
    "operationdependencie": "operationdependency",
    "setupmatrixrule": "setuprule",
}
LABELS = {
    "identifier": "id",
    "durationperunit": "durationper",
    "postoptime": "posttime",
    "releasefence": "fence",
    "searchmode": "search",
    "batchingwindow": "batchwindow",
    "blockedbyoperation": "blockedby",
    "softsafetyleadtime": "safetyleadtime",
    "extrasafetyleadtime": "safetyleadtime",
    "defaultvalue": "default",
    "fixedquantity": "quantityfixed",
    "completedquantity": "quantitycompleted",
    "transferbatchquantity": "transferbatch",
    "resourcequantity": "resourceqty",
    "unitofmeasure": "uom",
    "minimumshipment": "minshipment",
    "maximumlateness": "maxlateness",
    "start": "startdate",
    "orderingdate": "startdate",
    "end": "enddate",
    "receiptdate": "enddate",
}
