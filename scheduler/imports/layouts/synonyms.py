"""The headers that ERPs and planners use, likeliest first. Case, spaces and punctuation do not matter.

A header whose meaning differs from one ERP to the next is left for the user to match: `Priority` may count up or
down, and `Start date` is more often an old plan than a constraint.
"""


def _numbered(nouns: str) -> str:
    endings = ("code", "number", "no", "nr", "id", "ref", "reference", "")
    return ", ".join(f"{noun} {ending}" for noun in nouns.split(", ") for ending in endings)


JOB_TYPE = (
    _numbered("job type, product, material, part, item, article, sku")
    + ", product internal reference, item to manufacture, production item, source no, finished good, assembly, "
    "artikelnummer, artikelnr, artikel, materialnummer, sachnummer, teilenummer, produkt, produit, producto, "
    "artículo, articolo"
)
MACHINE = (
    _numbered("machine, work center, work centre, workstation, machine center, resource, equipment")
    + ", maschine, arbeitsplatz, ressource, poste de travail, máquina, macchina"
)
NAME = "description, bezeichnung, beschreibung, désignation, descripción"
LOT_SIZE = "batch size, transfer batch, transfer quantity, lot qty, losgröße, taille de lot"

REFERENCE = (
    _numbered("production order, prod order, manufacturing order, work order, order, mo, wo, job")
    + ", ref, no, number, id, "
    + _numbered("sales order")
    + ", fertigungsauftrag, auftragsnummer, auftragsnr, auftrag, nr, référence, ordre de fabrication, ordre, "
    "commande, referencia, orden, pedido, ordine, name"
)
QUANTITY = (
    "qty, order quantity, order qty, quantity to produce, qty to produce, quantity to manufacture, "
    "qty to manufacture, ordered quantity, quantity ordered, qty ordered, planned quantity, planned qty, "
    "target quantity, target qty, total order quantity, total quantity, product quantity, product qty, pieces, pcs, "
    "menge, auftragsmenge, gesamtmenge, sollmenge, stückzahl, anzahl, quantité, qté, cantidad, quantità, aantal"
)
DUE = (
    "due date, date due, due on, due by, due at, deadline, date deadline, delivery date, expected delivery date, "
    "requested delivery date, required date, date required, required by, need by, need by date, need date, "
    "promised date, promise date, ship date, basic finish date, basic fin date, basic finish, finish date, end date, "
    "liefertermin, lieferdatum, fälligkeit, fälligkeitsdatum, fällig, eckendtermin, eckende, endtermin, termin, "
    "échéance, date d'échéance, date de livraison, fecha de entrega, fecha límite, scadenza, data di consegna"
)
DUE_TIME = "basic finish time, basic fin time, scheduled finish time, scheduled fin time, finish time, delivery time"
RELEASE = (
    "release date, earliest start, earliest start date, available from, material available, ready date, frühester start"
)
COMPLETED = (
    "completed qty, quantity completed, qty completed, quantity produced, qty produced, produced qty, "
    "manufactured qty, finished quantity, delivered quantity, confirmed quantity, gutmenge"
)
AFTER = "after these orders, after orders, predecessor, predecessors, depends on, vorgänger"

STEP = (
    "step no, step number, operation no, operation number, op no, oper no, sequence, seq, sequence no, sequence id, "
    "operation, op, activity, vorgang, arbeitsgang, schritt"
)
STEP_NAME = (
    "operation name, step description, operation description, operation short text, operation, "
    f"activity, vorgang, arbeitsgang, {NAME}"
)
# The unit is taken out of a duration's header first: `Setup time (min)` is `setup time`, and `Minutes` is `time`.
PER_LOT = (
    "per lot, per batch, time per batch, lot time, fixed time, setup, setup time, duration, duration per lot, time, "
    "processing time, rüstzeit, dauer"
)
PER_PIECE = "piece time, unit time, run, run time, cycle time, stückzeit, pro stück, " + ", ".join(
    f"{time} {each}"
    for time in ("", "time", "duration", "run time", "cycle time", "processing time")
    for each in ("per piece", "per unit", "per part", "per item", "per pc", "piece", "pc")
)
WAIT = "wait, wait time, waiting time, cooling time, move time, transport time, liegezeit, wartezeit"
