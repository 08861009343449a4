"""The headers that ERPs and planners use, likeliest first: English, German, French, Spanish and Italian.

Case, accents, spaces, punctuation and words such as `de` do not matter. A header whose meaning differs from one ERP
to the next is left for the user to match: `Priority` may count up or down, and `Start date` is more often an old plan
than a constraint.
"""


def _numbered(nouns: str) -> str:
    """For English and German, which put `number` last."""
    endings = ("code", "number", "no", "nr", "id", "ref", "reference", "nummer", "snummer", "snr", "num", "")
    return ", ".join(f"{noun} {ending}" for noun in nouns.split(", ") for ending in endings)


def _number_of(nouns: str) -> str:
    """For French, Spanish and Italian, which put it first."""
    starts = ("code", "código", "codice", "cod", "numéro", "num", "n", "no", "nr", "nro", "référence", "réf", "rif", "")
    return ", ".join(f"{start} {noun}" for noun in nouns.split(", ") for start in starts)


CODE = "código, codice, cod, kürzel, kurzzeichen"
NUMBER = "no, number, id, nr, nummer, n, numéro, référence, réf, external id"
NAME = "name, nom, nombre, nome"
DESCRIPTION = "description, bezeichnung, benennung, beschreibung, kurztext, désignation, libellé, descripción, "
DESCRIPTION += "denominación, descrizione, denominazione"

# Calendars
CALENDAR = "calendar code, shop calendar code, shift pattern, kalender, schichtmodell, schichtplan, "
CALENDAR += _number_of("calendrier, calendario")
WORKING_HOURS = "working hours, working time, resource calendar id, resource calendar id/id, available, "
WORKING_HOURS += "arbeitszeiten, heures de travail, horas laborables, orario di lavoro"
WEEKDAY = "day, weekdays, day of week, days of week, tag, tage, wochentag, wochentage, jour, jours, "
WEEKDAY += "jour de la semaine, día, días, día de la semana, giorno, giorni, giorno della settimana"
SHIFT_START = "start, start time, from time, starting time, begin, von, beginn, anfang, schichtbeginn, de, début, "
SHIFT_START += "heure de début, desde, inicio, hora de inicio, dalle, da, inizio, ora inizio"
SHIFT_END = "end, to, end time, to time, ending time, finish, bis, ende, schichtende, à, fin, heure de fin, hasta, "
SHIFT_END += "hora de fin, alle, fine, ora fine"
HOLIDAY = "holiday date, holiday start, holiday, date, feiertag, datum, jour férié, festivo, fecha, festività, data"

# Machines
MACHINE = (
    _numbered("machine, work center, work centre, workstation, machine center, resource, equipment")
    + ", "
    + _numbered("maschine, maschinen, arbeitsplatz, ressource, anlage")
    + ", arbpl, "
    + _number_of(
        "machine, poste de travail, poste de charge, centre de charge, poste, máquina, centro de trabajo, "
        "puesto de trabajo, recurso, macchina, centro di lavoro, risorsa"
    )
    + ", cdl"
)
MACHINE_NAME = (
    "machine name, work center name, work centre name, workstation name, resource name, maschinenname, "
    f"maschinenbezeichnung, nom de la machine, nombre de la máquina, nome macchina, {NAME}, "
    "work center, work centre, workstation, resource, maschine, arbeitsplatz, poste de travail, máquina, "
    f"centro de trabajo, macchina, centro di lavoro, {DESCRIPTION}"
)
CAPACITY = (
    "units, number of units, job capacity, default capacity, maximum, count, kapazität, anzahl, capacité, "
    "nombre de machines, capacidad, capacità, quantity, qty, nombre, quantité, cantidad, quantità"
)
SUBCONTRACTOR = "subcontracted, outsourced, fremdfertigung, sous-traitant, sous-traitance, subcontratista, terzista"

# People
PERSON = _numbered("employee, worker, operator, personnel, staff, mitarbeiter, personal") + ", "
PERSON += _number_of("employé, opérateur, empleado, operario, dipendente, operatore") + ", matricule, matricola"

# Routings
JOB_TYPE = (
    _numbered("job type, product, part, material, item, article, sku")
    + ", product internal reference, item to manufacture, production item, source no, finished good, assembly, "
    + "zu fertigender artikel, article à produire, producto para manufactura, articolo da produrre, "
    + _numbered("artikel, material, sach, teile, teil, produkt, erzeugnis")
    + ", art nr, mat nr, p/n, code art, cod art, réf art, "
    + _number_of("article, produit, pièce, producto, artículo, material, pieza, articolo, prodotto, materiale")
)
ROUTING = "routing no, routing, arbeitsplan, gamme, référence, referencia, código, codice"
JOB_TYPE_NAME = (
    "product name, item name, material description, part name, artikelbezeichnung, materialkurztext, "
    "désignation article, descripción artículo, descrizione articolo"
)
FAMILY = "setup family, changeover family, product family, rüstfamilie, familie, famille, familia, famiglia"
LOT_SIZE = (
    "batch size, transfer batch, transfer quantity, lot qty, losgröße, taille de lot, tamaño de lote, dimensione lotto"
)
QUANTITY_UNIT = (
    "unit of measure, uom, unit of measure code, base unit, base unit of measure, stock uom, product unit of measure, "
    "product uom, product uom id, mengeneinheit, maßeinheit, basismengeneinheit, me, unité de mesure, udm, "
    "unidad de medida, unità di misura, um, unit, einheit, unité, unidad, unità"
)
ROUTE = "route name, routing, routing no, alternative, arbeitsplan, variante, gamme, ruta, hoja de ruta, ciclo"
_OPERATION = "operation, op, activity, vorgang, arbeitsgang, ag, schritt, arbeitsschritt, opération, phase, étape, "
_OPERATION += "operación, fase, paso, operazione"
# A sequence says when a row runs, so one that repeats need not mean that the rows are one step.
SEQUENCE = "sequence, seq, sequence no, sequence number, seq no, sequence id, reihenfolge, folge, séquence, secuencia, "
SEQUENCE += "sequenza"
STEP = (
    "step no, step number, operation no, operation number, op no, oper no, vorgangsnummer, vorgangsnr, vorgang nr, "
    "arbeitsgangnummer, arbeitsgang nr, ag nr, avo, afo, arbeitsfolge, "
    + ", ".join(f"{start} {noun}" for start in ("n", "no", "num", "numéro") for noun in _OPERATION.split(", "))
    + f", {SEQUENCE}, {_OPERATION}"
)
STEP_NAME = (
    "operation name, step description, operation description, operation short text, vorgangstext, "
    "vorgangsbezeichnung, kurztext vorgang, tätigkeit, libellé opération, désignation opération, "
    f"descripción operación, descrizione operazione, descrizione fase, lavorazione, {_OPERATION}, {DESCRIPTION}, step"
)
# The unit is taken out of a duration's header first: `Setup time (min)` is `setup time`, and `Minutes` is `time`.
TIME = "dauer, zeit, durée, temps, duración, tiempo, durata, tempo"
PER_LOT = (
    "lot time, fixed time, setup, setup time, rüstzeit, rüsten, tr, einrichtzeit, temps de réglage, réglage, "
    "temps de préparation, préparation, temps fixe, tiempo de preparación, preparación, tiempo de ajuste, "
    "tiempo de cambio, tiempo de setup, tiempo fijo, tempo di attrezzaggio, attrezzaggio, tempo di setup, "
    "tempo di preparazione, preparazione, piazzamento, tempo di piazzamento, tempo fisso"
)
PER_PIECE = (
    "piece time, unit time, duration per, run, run time, cycle time, cycle, stückzeit, bearbeitungszeit, "
    "bearbeitung, te, taktzeit, zykluszeit, laufzeit, maschinenzeit, fertigungszeit, ausführungszeit, temps unitaire, "
    "temps de cycle, temps opératoire, temps d'opération, temps d'exécution, exécution, temps d'usinage, usinage, "
    "temps de fabrication, temps machine, temps pièce, tiempo unitario, tiempo de ciclo, tiempo de ejecución, "
    "ejecución, tiempo de proceso, tiempo de operación, tiempo de mecanizado, tiempo de fabricación, tiempo máquina, "
    "tiempo pieza, tempo unitario, tempo ciclo, tempo di lavorazione, tempo di esecuzione, tempo macchina, tempo pezzo"
)
BASE_QUANTITY = (
    "base qty, basis quantity, per, per qty, per quantity, reference quantity, "
    "cavities, basismenge, bezugsmenge, mengenbasis, kavitäten, nester, quantité de base, qté de base, "
    "quantité de référence, empreintes, cantidad base, cavidades, quantità base, qtà base, quantità di riferimento, "
    "impronte"
)
RATE = "run rate, production rate, output rate, throughput, ausbringung, cadence, cadencia, cadenza"
EFFICIENCY = "efficiency, time efficiency, zeitgrad, leistungsgrad, effizienz, efficacité, efficience, eficiencia, "
EFFICIENCY += "efficienza"
CLEANUP = "teardown, teardown time, cleaning time, abrüstzeit, temps de nettoyage, tiempo de limpieza, tempo di pulizia"
WAIT = (
    "wait, wait time, waiting time, cooling time, liegezeit, wartezeit, abkühlzeit, temps d'attente, attente, "
    "tiempo de espera, espera, tempo di attesa, attesa"
)
MOVE = (
    "transport time, transportzeit, übergangszeit, temps de transfert, temps de transport, tiempo de transporte, "
    "tiempo de movimiento, tempo di trasporto, tempo di spostamento"
)
LONGEST_WAIT = "max wait, maximum wait, max wait time, max wartezeit, attente max, espera máxima, attesa massima"
SEND_AHEAD = (
    "send ahead quantity, send ahead qty, overlap quantity, overlap qty, mindestweitergabemenge, weitergabemenge"
)
SCRAP = "scrap rate, scrap factor, expected scrap, process loss, ausschussquote, ausschussfaktor, taux de rebut, "
SCRAP += ", ".join(f"{word} percent" for word in ("scrap", "loss", "reject", "ausschuss", "rebut", "merma", "scarto"))
CREW_SIZE = "number of operators, no of operators, number of people, anzahl mitarbeiter"
TIME_UNIT = (
    "unit of time, duration unit, zeiteinheit, unité de temps, unidad de tiempo, unità di tempo, einheit, unité, "
    "unidad, unità"
)
PIECE_UNIT = "run unit, run time unit, run time unit of meas code, rate unit, run method, std format, standard format"

# Items, bills and deliveries
ITEM = f"internal reference, default_code, interne referenz, référence interne, referencia interna, {JOB_TYPE}"
STOCK = (
    "on hand, quantity on hand, qty on hand, on hand quantity, on hand qty, qty_available, in stock, stock quantity, "
    "stock qty, inventory, actual qty, balance qty, opening stock, counted quantity, unrestricted, bestand, "
    "lagerbestand, bestandsmenge, frei verwendbar, quantité en stock, en stock, existencias, cantidad a mano, "
    "giacenza, quantity, qty, menge, quantité, cantidad, quantità"
)
LEAD_TIME = (
    "lead time in days, lead time d, purchase lead time, purchase lead time days, supplier lead time, "
    "delivery lead time, vendors/delivery lead time, seller_ids/delay, planned delivery time, lieferzeit, "
    "lieferzeit tage, wiederbeschaffungszeit, wbz, planlieferzeit, délai, délai de livraison, plazo de entrega"
)
PARENT = _numbered("parent, parent item, parent part, assembly, baugruppe") + ", composé, parent article, padre"
COMPONENT = _numbered("component, child, child item, child part, component item, component part, komponente") + ", "
COMPONENT += _number_of("composant, componente") + ", raw material, input, bauteil, hijo, figlio"
PURCHASE_ORDER = _numbered("purchase order, po, purchasing document, bestell") + ", bestellung, einkaufsbeleg, "
PURCHASE_ORDER += _number_of("commande fournisseur, bon de commande, orden de compra, ordine di acquisto")
ARRIVAL = (
    "arrival, arrival date, expected, expected arrival, expected date, expected receipt date, receipt date, eta, "
    "confirmed date, date_planned"
)

# Orders
PRODUCTION_ORDER = (
    _numbered("production order, prod order, manufacturing order, work order, mo, wo, job")
    + ", "
    + _numbered("fertigungsauftrag, produktionsauftrag, fa")
    + ", "
    + _number_of(
        "ordre de fabrication, of, orden de fabricación, orden de producción, orden de trabajo, "
        "ordine di produzione, ordine di lavoro, odp, odl"
    )
)
SALES_ORDER = (
    _numbered("sales order, customer order, so, sales document, kundenauftrag, verkaufsauftrag")
    + ", verkaufsbeleg, bestellnummer, bestell nr, n cde, "
    + _number_of("commande client, commande, pedido de venta, pedido, ordine di vendita, ordine cliente")
)
REFERENCE = (
    f"{PRODUCTION_ORDER}, {_numbered('order')}, ref, no, number, id, {_numbered('auftrag')}, "
    f"{_number_of('ordre, orden, ordine, commessa')}, {SALES_ORDER}, document no, belegnummer, nr, nummer, n, numéro, "
    f"referenz, auftragsreferenz, référence, referencia, riferimento, {NAME}, auftr nr, external id"
)
ORDERED_JOB_TYPE = f"{JOB_TYPE}, référence, referencia, código, codice"
LINE = (
    "line no, line number, order line no, so line, sales order line, sales order item, sales document item, "
    "order item, position, pos, pos nr, positionsnummer, auftragsposition, ligne, n ligne, numéro de ligne, línea, "
    "n línea, posición, riga, n riga, posizione, item, item no"
)
QUANTITY = (
    "qty, order quantity, order qty, quantity to produce, qty to produce, quantity to manufacture, "
    "qty to manufacture, ordered quantity, quantity ordered, qty ordered, ordered, planned quantity, planned qty, "
    "qty planned, quantity planned, "
    "target quantity, target qty, total order quantity, total quantity, product quantity, product qty, pieces, pcs, "
    "menge, auftragsmenge, gesamtmenge, sollmenge, bestellmenge, zu produzierende menge, zu fertigende menge, "
    "herzustellende menge, stückzahl, anzahl, stück, quantité, qté, quantité à produire, quantité à fabriquer, "
    "quantité commandée, qté commandée, quantité prévue, cantidad, cant, cantidad a producir, cantidad para producir, "
    "cantidad para producción, cantidad a fabricar, cantidad pedida, unidades, quantità, qtà, quantità da produrre, "
    "qtà da produrre, quantità ordinata, qtà ordinata, pezzi, stk, aantal"
)
DUE = (
    "due date, date due, due on, due by, due at, deadline, date deadline, delivery date, expected delivery date, "
    "requested delivery date, required date, date required, required by, need by, need by date, need date, "
    "promised date, promise date, commitment date, ship date, shipment date, basic finish date, basic fin date, "
    "basic finish, finish date, end date, "
    "liefertermin, lieferdatum, fälligkeit, fälligkeitsdatum, fällig, fällig am, frist, eckendtermin, eckende, "
    "endtermin, fertigstellungstermin, wunschtermin, bedarfstermin, termin, enddatum, "
    "échéance, date d'échéance, date limite, date de livraison, date de livraison prévue, date de besoin, délai, "
    "livraison, date de fin, fecha de entrega, fecha límite, fecha de vencimiento, vencimiento, entrega, plazo, "
    "fecha de fin, scadenza, data di scadenza, data di consegna, consegna, data di fine, "
    "termin ende, termine ende, dates end, dates finish, dates fin, fechas fin, "
    "due week, delivery week, lieferwoche, liefer kw, kalenderwoche, kw, semaine de livraison, semaine, "
    "semana de entrega, semana, settimana di consegna, settimana, week, cw"
)
DUE_TIME = "basic finish time, basic fin time, scheduled finish time, scheduled fin time, finish time, delivery time"
RELEASE = (
    "release date, earliest start, earliest start date, available from, material available, ready date, "
    "frühester start, frühester beginn, frühester starttermin, nicht vor, début au plus tôt, au plus tôt, pas avant, "
    "no antes de, inicio más temprano, non prima di, inizio al più presto"
)
STATUS = "order status, state, system status, auftragsstatus, systemstatus, zustand, état, statut, estado, stato"
COMPLETED = (
    "completed qty, quantity completed, qty completed, quantity produced, qty produced, produced qty, "
    "manufactured qty, finished quantity, delivered quantity, quantity delivered, confirmed quantity, gutmenge, "
    "gelieferte menge, produzierte menge, quantité produite, quantité réalisée, quantité livrée, cantidad producida, "
    "cantidad entregada, quantità prodotta, quantità consegnata"
)
REMAINING = (
    "remaining qty, quantity remaining, qty remaining, open quantity, open qty, outstanding quantity, "
    "outstanding qty, restmenge, offene menge, quantité restante, reste à produire, reste à faire, "
    "cantidad pendiente, cantidad restante, quantità residua, quantità rimanente"
)
CUSTOMER = f"customer name, {_numbered('customer, client')}, sold-to party, kunde, kundenname, cliente, partner_id"
NOTES = "note, remark, remarks, comment, comments, bemerkung, notiz, remarque, commentaire, observaciones, notas"
AFTER = "after these orders, after orders, predecessor, predecessors, depends on, vorgänger, prédécesseur, "
AFTER += "predecesor, predecessore"
