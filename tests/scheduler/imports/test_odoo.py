"""Files with the columns that Odoo exports. The data is made up."""

from datetime import date

import pytest

from scheduler.services.records.calendars import CALENDARS
from scheduler.services.records.items import DELIVERIES
from tests.scheduler.imports.files import components, faults, load, machines, orders, routes, shifts, steps, workbook


@pytest.mark.parametrize(
    "text",
    [
        "Operation,Bill of Material,Work Center,Sequence,Duration Computation,Duration\n"
        "Turn,[HUB] Wheel hub,LATHE,100,Set duration manually,1.5\nBore,[HUB] Wheel hub,DRILL,100,,2",
        "Product,Quantity,BoM Lines/Component,Operations/Operation,Operations/Work Center,Operations/Manual Duration\n"
        "[HUB] Wheel hub,1.0,Bar,Turn,LATHE,01:30\n,,Nut,Bore,DRILL,02:00\n,,Bolt,,,\n[KIT] Spares,1.0,Nut,,,",
        "Stückliste,Vorgang,Arbeitsplatz,Manuelle Dauer\n[HUB] Wheel hub,Turn,LATHE,1.5\n[HUB] Wheel hub,Bore,DRILL,2",
        "id,product_tmpl_id,product_qty,operation_ids/name,operation_ids/workcenter_id,operation_ids/time_cycle_manual\n"
        "bom_1,[HUB] Wheel hub,1,Turn,LATHE,1.5\n,,,Bore,DRILL,2",
    ],
)
def test_odoos_operations_run_in_turn_and_take_minutes_a_piece(plant, text):
    assert load(plant, text, "routings").created == 1
    assert list(steps(plant).values()) == [[("LATHE", 0, 90)], [("DRILL", 0, 120)]]
    assert [(step["name"], step["after"]) for step in routes(plant)[0]["steps"]] == [("Turn", None), ("Bore", None)]
    assert plant.job_types.get(code="HUB").name == "Wheel hub"


@pytest.mark.parametrize(
    "header",
    [
        "External ID,Order Reference,Delivery Date,Status,Order Lines/Product,Order Lines/Quantity",
        "id,name,commitment_date,state,order_line/product_id,order_line/product_uom_qty",
    ],
)
def test_odoos_sales_order_with_its_lines(plant, header):
    load(plant, f"{header}\nso_1,S7,2027-06-18 10:00:00,sale,[AXLE] Rear axle,2.0\n,,,,,0.0\n,,,,Bolt,8.0")
    assert orders(plant, "reference", "quantity", "due") == [
        ("S7/AXLE", 2, "2027-06-18 10:00"),
        ("S7/0042", 8, "2027-06-18 10:00"),
    ]


def test_odoos_working_times(empty):
    names = ",".join(f"attendance_ids/{name}" for name in ("dayofweek", "day_period", "hour_from", "hour_to"))
    load(empty, f"name,{names}\nShort week,0,morning,7.5,12.0\n,0,lunch,12,13\n,4,afternoon,13,16.25", "calendars")
    assert shifts(empty) == ["0 07:30-12:00", "4 13:00-16:15"]


OPERATIONS = "Bill of Material,Operation,Work Center,Manual Duration\n"


def timing(plant, code="HUB", route=0):
    """Of the first step: each machine with its seconds a lot and a cycle, and the pieces of a cycle."""
    names = ("machine", "duration_seconds", "per_piece_seconds", "cycle_quantity")
    return [tuple(map(option.get, names)) for option in routes(plant, code)[route]["steps"][0]["options"]]


def test_a_capacity_is_pieces_a_cycle(empty):
    load(empty, "Work Center,Code,Capacity,Time Efficiency,OEE Target\nKiln,KILN,12,100,90", "machines")
    load(empty, OPERATIONS + "[MUG] Mug,Fire,Kiln,30", "routings")
    assert machines(empty) == [("KILN", "Kiln", 1)]
    assert (timing(empty, "MUG"), empty.job_types.get().lot_size) == ([("KILN", 0, 1800, 12)], None)


PRESSES = (
    "name,code,default_capacity,time_efficiency,time_start,time_stop,alternative_workcenter_ids/name\n"
    "Press,P1,{}\nOld press,P2,1,100,0,0,"
)


@pytest.mark.parametrize("earlier", ["Machine,Name\nP1,Press", PRESSES.format("7,70,1,2,Old press")])
@pytest.mark.parametrize("operations_first", [True, False])
def test_a_work_centers_timing_goes_into_its_operations_in_any_order_of_files(empty, earlier, operations_first):
    load(empty, earlier, "machines")
    files = [(PRESSES.format("4,80,10,5,Old press"), "machines"), (OPERATIONS + "[HUB] Hub,Press,Press,2", "routings")]
    for text, kind in files[::-1] if operations_first else files:
        load(empty, text, kind)
    assert timing(empty) == [("P1", 900, 150, 4), ("P2", 0, 120, 1)]  # 2 minutes at 80% are 150 s.


def test_a_later_list_of_work_centers_changes_only_what_came_from_odoo(empty):
    load(empty, PRESSES.format("4,80,10,5,Old press"), "machines")
    load(empty, OPERATIONS + "[HUB] Hub,Press,Press,2\n[CAP] Cap,Press,Press,2", "routings")
    load(empty, "Job type,Machine,Minutes per lot,Minutes per piece\nPIN,P1,0,1\nCAP,P1,0,1", "routings")
    empty.machines.filter(code="P1").update(code="NEW")
    update = "Work Center,Capacity,Time Efficiency,Alternative Workcenters\nPress,6,50,"
    load(empty, update, "machines", dry_run=True)
    assert len(timing(empty)) == 2
    assert "such as PIN" in load(empty, update, "machines").notes[-1]
    assert timing(empty) == [("NEW", 900, 240, 6)]
    assert timing(empty, "PIN") == timing(empty, "CAP") == [("NEW", 0, 60, None)]


def test_work_centers_are_refused_whole_if_a_job_type_cannot_take_their_timing(plant):
    load(plant, OPERATIONS.replace("\n", ",Send ahead\n") + "HUB,Turn,LATHE,1,5\nHUB,Bore,DRILL,1,", "routings")
    [(_, _, message)] = faults(plant, "Work Center,Code,Capacity\nDrill,DRILL,4", "machines")
    assert (message.startswith("HUB cannot take the new timing"), plant.machines.get(code="DRILL").name) == (True, "")


def test_what_a_duration_is_for_is_asked_unless_the_work_centers_show_it(plant):
    text = "Product,Quantity,Operations/Work Center,Operations/Manual Duration\nHUB,10,LATHE,2"
    assert "duration_for" in faults(plant, text, "routings")[0][2]
    load(plant, text, "routings", dry_run=True, duration_for="piece")
    load(plant, text, "routings", duration_for="bill")
    assert timing(plant) == [("LATHE", 0, 120, 10)]
    load(plant, "Work Center,Code,Capacity\nLathe,LATHE,1", "machines")
    assert timing(plant) == [("LATHE", 0, 120, 1)]


@pytest.mark.parametrize(("answer", "seconds"), [("added", 780), ("instead", 180)])
def test_a_product_may_have_a_capacity_and_a_setup_of_its_own(empty, answer, seconds):
    own = ",".join(f"Product Capacities/{name}" for name in ("Product", "Capacity", "Setup Time (minutes)"))
    text = f"Work Center,Capacity,Setup Time,{own}\nKiln,12,10,[JUG] Jug,4,0\n,,,[CUP] Cup,20,3"
    assert "product_setup" in faults(empty, text, "machines")[0][2]
    load(empty, text, "machines", product_setup=answer)
    load(empty, OPERATIONS + "[MUG] Mug,Fire,Kiln,30\n[CUP] Cup,Fire,Kiln,30", "routings")
    assert (timing(empty, "MUG"), timing(empty, "CUP")) == ([("Kiln", 600, 1800, 12)], [("Kiln", seconds, 1800, 20)])


@pytest.mark.parametrize(
    "header",
    [
        "Arbeitsplatz,Kapazität,Zeiteffizienz,Aufrüstzeit,Abrüstzeit",
        "Poste de Travail,Capacité,Rendement temporel,Délai avant prod.,Temps après prod.",
        "Centro de producción,Capacidad,Tiempo de eficiencia,Configurar tiempo,Hora de limpieza",
        "Centro di lavoro,Capacità,Efficienza dei tempi,Tempo di installazione,Tempo di pulizia",
    ],
)
def test_work_centers_in_odoos_own_translations(empty, header):
    load(empty, f"{header}\nKiln,12.0,50.0,10.0,5.0", "machines")
    load(empty, OPERATIONS + "HUB,Fire,Kiln,30", "routings")
    assert (machines(empty)[0][2], timing(empty)) == (1, [("Kiln", 900, 3600, 12)])


def test_operations_may_bring_their_work_centers_timing_and_their_bills_references(plant):
    header = "Bill of Material,Bill of Material/Product,Operation,Work Center,Work Center/Capacity,Manual Duration"
    load(plant, f"{header}\nA: Hub,Hub,Turn,LATHE,4,2\nB: Hub,Hub,Bore,DRILL,1,3", "routings")
    assert [timing(plant, "Hub", route) for route in (0, 1)] == [[("LATHE", 0, 120, 4)], [("DRILL", 0, 180, 1)]]


def test_a_bills_own_sequence_batch_size_and_unit(plant):
    header = "Sequence,Product,Quantity,Unit,Batch Size,BoM Lines/Component,BoM Lines/Quantity,"
    header += "Operations/Work Center,Operations/Manual Duration"
    load(plant, f"{header}\n5,HUB,1,Dozens,1.0,NUT,24,LATHE,2\n,,,,,,,DRILL,1", "routings", duration_for="bill")
    assert (timing(plant), components(plant)) == ([("LATHE", 0, 120, 12)], {10: [("NUT", 2, 0)]})
    assert plant.job_types.get(code="HUB").lot_size is None


def test_exports_that_name_each_other_by_external_ids(empty):
    hours = ",".join(f"attendance_ids/{name}" for name in ("dayofweek", "hour_from", "hour_to"))
    load(empty, f"id,name,{hours}\nx.c1,Days,Monday,8,16", "calendars")
    load(empty, "id,default_code,name,seller_ids/delay\nx.p1,MUG,Mug,5\n,,,9", "items")
    load(empty, "id,name,code,resource_calendar_id/id,default_capacity\nx.w1,Kiln,K1,x.c1,12", "machines")
    operations = "operation_ids/workcenter_id/id,operation_ids/time_cycle_manual"
    load(empty, f"id,product_tmpl_id/id,{operations}\nx.b1,x.p1,x.w1,30", "routings")
    assert (empty.machines.get().calendar.code, timing(empty, "MUG")) == ("Days", [("K1", 0, 1800, 12)])
    assert empty.items.get().lead_time_days == 5


def test_a_grouped_list_of_manufacturing_orders(plant):
    rows = [
        ["Référence", "Article", "Quantité à produire", "Unité de mesure d'article", "État"],
        ["Confirmé (2)", None, 5],
        ["    AXLE (2)", None, 5],
        ["MO1", "[AXLE] Rear axle", 2, "Douzaines", "Confirmé"],
        ["MO2", "[AXLE] Rear axle", 3, "Unité(s)", "Confirmé"],
    ]
    assert len(load(plant, workbook(Sheet1=rows)).skipped) == 2
    assert orders(plant, "reference", "quantity") == [("MO1", 24), ("MO2", 3)]


def test_a_locked_sales_order_is_open_and_its_expiry_is_no_due_date(plant):
    header = "Riferimento ordine,Scadenza,Data consegna,Stato,Righe ordine/Prodotto,Righe ordine/Quantità"
    load(plant, f"{header}\nS7,2027-02-28,2027-06-18 10:00:00,Bloccato,AXLE,2.0")
    assert orders(plant, "status", "due") == [("open", "2027-06-18 10:00")]


def test_blocked_by_orders_the_operations(plant):
    rows = 'HUB,Join,CREW,1,"Turn,Bore"\nHUB,Turn,LATHE,1,\nHUB,Bore,DRILL,1,'
    load(plant, OPERATIONS.replace("\n", ",Blocked By\n") + rows, "routings")
    assert [(step["name"], step["after"]) for step in routes(plant)[0]["steps"]] == [
        ("Turn", []),
        ("Bore", []),
        ("Join", [10, 20]),
    ]


BILL = (
    "Product,Quantity,BoM Type,BoM Lines/Component,BoM Lines/Quantity,BoM Lines/Consumed in Operation,"
    "Operations/Operation,Operations/Work Center,Operations/Manual Duration\n"
    "[HUB] Hub,1,{},[BAR] Steel bar,0.5,,Turn,LATHE,1\n,,,[NUT] Nut,4,Bore,Bore,DRILL,2\n,,,[PIN] Pin,1,,,,"
)


@pytest.mark.parametrize("kind", ["routings", "bills"])
def test_a_bill_brings_both_its_operations_and_its_components(plant, kind):
    load(plant, BILL.format("Manufacture this product"), kind)
    assert components(plant) == {10: [("BAR", 0.5, 0), ("PIN", 1, 0)], 20: [("NUT", 4, 0)]}
    assert plant.items.get(code="BAR").name == "Steel bar"


def test_a_column_that_is_not_supported_stops_the_import_until_it_is_left_out(plant):
    [(_, column, message)] = faults(plant, BILL.format("Kit"), "routings")
    assert (column, "is not supported" in message) == ("BoM Type", True)
    assert load(plant, BILL.format("Kit"), "routings", columns={"BoM Type": ""}).created == 1


def test_two_bills_for_one_product_are_two_routes(plant):
    text = "id,product_tmpl_id,operation_ids/workcenter_id,operation_ids/time_cycle_manual\n"
    load(plant, text + "b1,HUB,LATHE,1\n,,DRILL,1\nb2,HUB,DRILL,5", "routings")
    assert [(route["name"], len(route["steps"])) for route in routes(plant)] == [("b1", 2), ("b2", 1)]


def test_two_weeks_with_their_headings_and_dates(empty):
    names = ("Week Number", "Day of Week", "Work from", "Work to", "End Date")
    header = "Name,Calendar in 2 weeks mode," + ",".join(f"Working Time/{name}" for name in names)
    rows = "Rota,True,First,Monday,0,0,\n,,First,Monday,6,14,\n,,Second,Monday,0,0,\n,,Second,Monday,14,22,2027-06-30"
    load(empty, f"{header}\n{rows}", "calendars")
    [rota] = CALENDARS.rows(empty)
    assert shifts(empty) == ["0 06:00-14:00", "0 14:00-22:00"]
    assert [(shift["week"], shift["valid_until"]) for shift in rota["shifts"]] == [(0, None), (1, date(2027, 6, 30))]
    assert (rota["rota_weeks"], (rota["rota_start"].toordinal() - 1) // 7 % 2) == (2, 0)  # As Odoo counts.


@pytest.mark.parametrize(
    "text",
    [
        "id,name,calendar_id/id,dayofweek,hour_from,hour_to\na1,Monday,days,0,7,11.5\na2,Tuesday,days,1,7,11.5",
        "Name,Arbeitszeit/Wochentag,Arbeitszeit/Arbeitszeit von,Arbeitszeit/Arbeitszeit bis\n"
        "days,Montag,7,11.5\n,Dienstag,7,11.5",
    ],
    ids=["lines that name their calendar by id", "German"],
)
def test_one_calendar(empty, text):
    load(empty, text, "calendars")
    assert (empty.calendars.get().code, shifts(empty)) == ("days", ["0 07:00-11:30", "1 07:00-11:30"])


def test_products_and_purchase_orders(empty):
    load(empty, "Internal Reference,Name,Quantity On Hand,Unit of Measure\nBAR,Bar,12.5,kg\nNUT,Nut,0,Units", "items")
    header = "Order Reference,Status,Expected Arrival,Order Lines/Product,Order Lines/Quantity,Order Lines/Received Qty"
    load(empty, f"{header}\nP7,Purchase Order,2027-03-01 10:00:00,[BAR] Bar,50.0,0\n,,,[NUT] Nut,9.0,4.0", "deliveries")
    assert list(empty.items.values_list("code", "stock", "unit")) == [("BAR", 12.5, "kg"), ("NUT", 0, "")]
    assert [(row["reference"], row["quantity"]) for row in DELIVERIES.rows(empty)] == [("P7/BAR", 50), ("P7/NUT", 5)]
