"""Yes and no, the status of an order and the days of the week, as ERPs and planners name them."""

import re
from contextlib import suppress
from typing import TypeVar

from scheduler.imports.values.texts import Cell, plain, shown, spellings, split_words, unaccented
from scheduler.models import OrderStatus

T = TypeVar("T")


def by_word(words: dict[T, str]) -> dict[str, T]:
    """What each of these words stands for, in each of its spellings."""
    return {
        spelling: value
        for value, listed in words.items()
        for word in listed.split(", ")
        for spelling in spellings(word)
    }


_FLAGS = by_word(
    {
        True: "yes, y, true, t, 1, x, ✓, ✔, on, ja, j, wahr, oui, o, vrai, sí, s, verdadero, vero",
        False: "no, n, false, f, 0, -, off, nein, falsch, non, faux, falso, nee",
    }
)
# French words are listed as masculine, and so are Spanish and Italian ones. `_status` finds their other forms.
_STATUSES = by_word(
    {
        OrderStatus.OPEN.value: (
            "open, new, draft, created, planned, firm planned, firmed, scheduled, submitted, approved, proposed, "
            "confirmed, released, ready, active, not started, started, in process, in progress, progress, wip, "
            "in production, to close, waiting, quote, quotation, quotation sent, sent, sale, sales order, "
            "partially delivered, pending, queued, todo, to do, running, unscheduled, material requested, "
            "stock reserved, stock partially reserved, to deliver, to deliver and bill, crtd, rel, "
            "offen, neu, entwurf, angelegt, erstellt, eröffnet, geplant, fest geplant, eingeplant, bestätigt, "
            "freigegeben, bereit, aktiv, begonnen, gestartet, nicht begonnen, in arbeit, in bearbeitung, in fertigung, "
            "in produktion, laufend, läuft, abzuschließen, zu schließen, zu beenden, angebot gesendet, teilgeliefert, "
            "teilrückgemeldet, angebot, verkaufsauftrag, nicht gestartet, eingelastet, erfasst, eröf, frei, "
            "ouvert, nouveau, nouvelle, brouillon, créé, planifié, prévu, ferme, confirmé, validé, approuvé, lancé, "
            "à lancer, libéré, prêt, actif, commencé, démarré, non commencé, en cours, à faire, à clôturer, devis, "
            "devis envoyé, envoyé, commande client, bon de commande, en fabrication, en production, à planifier, "
            "à produire, non démarré, abierto, nuevo, borrador, creado, planificado, planeado, programado, "
            "confirmado, aprobado, liberado, lanzado, activo, iniciado, no iniciado, pendiente, en curso, en proceso, "
            "en progreso, en producción, sin iniciar, en fabricación, por cerrar, para cerrar, a cerrar, "
            "presupuesto enviado, presupuesto, pedido de venta, aperto, nuovo, bozza, creato, pianificato, "
            "programmato, confermato, approvato, rilasciato, lanciato, pronto, attivo, avviato, iniziato, "
            "non iniziato, in corso, in lavorazione, in produzione, da fare, da iniziare, da produrre, da lanciare, "
            "parzialmente evaso, da chiudere, da evadere, preventivo, preventivo inviato, ordine di vendita"
        ),
        OrderStatus.ON_HOLD.value: (
            "on hold, hold, held, stopped, paused, suspended, blocked, inquiry, lkd, "
            "gesperrt, angehalten, gestoppt, pausiert, unterbrochen, zurückgestellt, wartend, blockiert, sper, "
            "en attente, en pause, en suspens, suspendu, bloqué, arrêté, "
            "en espera, en pausa, pausado, suspendido, bloqueado, detenido, retenido, parado, "
            "in attesa, in pausa, in sospeso, sospeso, bloccato, fermo, fermato"
        ),
        OrderStatus.DONE.value: (
            "done, to bill, complete, completed, finished, closed, delivered, shipped, teco, dlv, clsd, "
            "erledigt, fertig, fertiggestellt, fertig gemeldet, abgeschlossen, technisch abgeschlossen, beendet, "
            "geschlossen, geliefert, ausgeliefert, versendet, endrückgemeldet, tabg, glft, abgs, "
            "terminé, fait, fini, achevé, clôturé, clos, soldé, livré, expédié, "
            "hecho, terminado, finalizado, completado, realizado, cerrado, entregado, "
            "fatto, finito, terminato, completato, concluso, chiuso, evaso, consegnato, spedito"
        ),
        OrderStatus.CANCELLED.value: (
            "cancelled, canceled, cancel, void, deleted, dlfl, storniert, storno, abgebrochen, annulliert, gelöscht, "
            "lövm, annulé, abandonné, supprimé, cancelado, anulado, eliminado, annullato, cancellato, stornato"
        ),
    }
)
_PURCHASE_STATUSES = by_word(
    {
        OrderStatus.CANCELLED.value: "draft, proposed, rfq, rfq sent, sent, to approve, entwurf, brouillon, borrador, "
        "angebotsanfrage, anfrage verschickt, anfrage gesendet, zur genehmigung, zu genehmigen, zur genehmigen, "
        "demande de prix, demande de prix envoyée, envoyé, à approuver, solicitud de presupuesto, sdp, sdp enviada, "
        "solicitud de presupuesto enviada, petición presupuesto, para aprobar, a aprobar, rdp, rdp inviata, "
        "da approvare",
        OrderStatus.OPEN.value: "ordered, on order, purchase, purchase order, locked, to receive, to receive and bill, "
        "partially received, in transit, bestellt, bestellung, commandé, pedido, ordinato, beschaffungsauftrag, "
        "einkaufsauftrag, commande fournisseur, bon de commande fournisseur, verrouillé, pedido de compra, "
        "ordine di acquisto",
        OrderStatus.DONE.value: "received, fully received, arrived, erhalten, eingegangen, reçu, recibido, ricevuto",
    }
)
_STRONGEST_FIRST = [OrderStatus.CANCELLED, OrderStatus.DONE, OrderStatus.ON_HOLD, OrderStatus.OPEN]
_SAP_STATUSES = re.compile(r"[A-ZÄÖÜ]{2,4}( +[A-ZÄÖÜ]{2,4})+")
_SAP_CODES = re.compile("crtd|rel|lkd|teco|dlv|clsd|dlfl|erof|frei|sper|tabg|glft|abgs|lovm")

WEEKDAYS = [
    "monday montag lundi lunes lunedì",
    "tuesday dienstag mardi martes martedì",
    "wednesday mittwoch mercredi miércoles mercoledì",
    "thursday donnerstag jeudi jueves giovedì",
    "friday freitag vendredi viernes venerdì",
    "saturday samstag sonnabend samedi sábado sabato",
    "sunday sonntag dimanche domingo domenica",
]
_WEEKDAY_NAMES = [unaccented(names).split() for names in WEEKDAYS]
_SHORT_WEEKDAYS = {"mo": 0, "di": 1, "mi": 2, "do": 3, "fr": 4, "sa": 5, "so": 6}  # Else `di` and `do` are Sunday too.
_DAY_GROUPS = by_word(
    {
        range(5): "weekdays, workdays, werktags, wochentags, en semaine, laborables, feriali",
        range(5, 7): "weekend, weekends, wochenende, fin de semana",
        range(7): "daily, every day, all, täglich, tous les jours, todos los días, tutti i giorni",
    }
)
_ROTA_WEEKS = by_word(
    {
        0: "1, a, first, erste, erster, première, premier, primera, primero, prima, primo",
        1: "2, b, second, zweite, zweiter, deuxième, seconde, segunda, segundo, seconda, secondo",
        **{week: f"{week + 1}, {letter}" for week, letter in enumerate("cdef", 2)},
    }
)
_DAY_RANGE = re.compile(r" ?- ?| (?:to|bis|a|au|al) ")


def read_flag(cell: Cell) -> bool:
    word = unaccented(plain(cell)).removesuffix(".0").rstrip(".")
    if word not in _FLAGS:
        raise ValueError(f"“{shown(cell)}” is neither yes nor no.")
    return _FLAGS[word]


def is_flag(cell: Cell) -> bool:
    with suppress(ValueError):
        return read_flag(cell) in (True, False)
    return False


def read_status(cell: Cell) -> str:
    text = plain(split_words(cell) if isinstance(cell, str) else cell).replace("_", " ").replace("-", " ").rstrip(".")
    if text in ("fermé", "fermée"):  # Closed, whereas `ferme` is firm.
        return OrderStatus.DONE.value
    words = unaccented(text)
    if status := _status(words):
        return status
    if _SAP_STATUSES.fullmatch(shown(cell)):  # SAP lists every status that holds, as in `REL PRT CNF TECO`.
        found = {_status(word) for word in words.split() if _SAP_CODES.fullmatch(word)}
        for candidate in _STRONGEST_FIRST:
            if candidate.value in found:
                return candidate.value
    raise ValueError(f"“{shown(cell)}” is not a status. Give open, on hold, done or cancelled.")


def read_purchase_status(cell: Cell) -> str:
    """As an order's. What has not been ordered yet is as good as cancelled."""
    return _PURCHASE_STATUSES.get(unaccented(plain(cell))) or read_status(cell)


def _status(word: str) -> str | None:
    singular = word.removesuffix("s")
    forms = [word, singular, singular.removesuffix("e"), re.sub("[aie]$", "o", singular)]
    return next((_STATUSES[form] for form in forms if form in _STATUSES), None)


def read_rota_week(cell: Cell) -> int:
    """From 0, for `1`, `A`, `Week 2` or `Second`."""
    word = re.sub(r"\b(week|wk|woche|semaine|semana|settimana)\b|\.0?$", "", unaccented(plain(cell))).strip()
    if word not in _ROTA_WEEKS:
        raise ValueError(f"“{shown(cell)}” is no week of a rota. Give 1 to 6, or A to F.")
    return _ROTA_WEEKS[word]


def weekday_of(word: str) -> int | None:
    """From 0 for Monday, for a name or its first letters."""
    word = unaccented(word).strip(". ")
    if word in _SHORT_WEEKDAYS:
        return _SHORT_WEEKDAYS[word]
    days = [day for day, names in enumerate(_WEEKDAY_NAMES) if any(name.startswith(word) for name in names)]
    return days[0] if len(days) == 1 and len(word) > 1 else None


def read_weekdays(cell: Cell) -> list[int]:
    """`Monday`, `Mon-Fri`, `Mo, Mi, Fr` or `weekdays`. A number is refused: ERPs start the week on different days."""
    text = unaccented(plain(cell))
    if text in _DAY_GROUPS:
        return list(_DAY_GROUPS[text])
    days: list[int] = []
    for part in re.split(" ?[,;/+&] ?", text):
        first, *others = (weekday_of(word) for word in _DAY_RANGE.split(part, maxsplit=1))
        last = others[0] if others else first
        if first is None or last is None:
            raise ValueError(f"“{shown(cell)}” is not a day of the week. Give one such as Monday, or Mon-Fri.")
        days += [(first + later) % 7 for later in range((last - first) % 7 + 1)]
    return list(dict.fromkeys(days))
