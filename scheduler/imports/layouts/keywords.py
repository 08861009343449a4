"""Words within a header that no synonym lists, as in `Customer due date`. They are in lower case, without accents."""

import re
from typing import NamedTuple


class Keywords(NamedTuple):
    """A header with these words names the field, if no other does and its cells can be read as that field."""

    field: str
    words: str
    unless: str = ""
    beside: str = ""  # The field of the column next to it.

    def are_in(self, header: str) -> bool:
        return bool(re.search(self.words, header)) and not (self.unless and re.search(self.unless, header))


_MONEY = r"cost|price|value|kost|preis|wert|cout|prix|precio|prezzo|\b(eur|usd)\b"
_PAST = r"actual|\blast\b|original|\bist|tatsachl|letzt|reel|\breal\b|effettiv|derniere|ultim|\b(shipped|delivered)\b"
_OTHER_BUSINESS = r"pay|invoic|bill|purchas|supplier|zahlung|rechnung|lieferant|paiement|factur|fattur|pago|pagament"
_QUANTITY = r"\b(qty|qte|qta|quantity|quantite|cantidad|cant|quantita|anzahl)\b|menge\b|stuckzahl"
_NOT_MADE = r"scrap|reject|stock|hand|avail|reserv|\b(min|max)|ausschuss|bestand|lager|rebut|merma|scart|compon|\bbom\b"
_MADE = r"shipped|delivered|produced|completed|finished|\bdone|geliefert|gefertigt|livre|entregad|consegnat|evas"
_ORDERED = r"order|\bdue\b|request|requir|to make|bestell|bedarf|command|\bcdee|demand|pedid|solicit|richiest|ordinat"
_TIME_OF_DAY = r"^(time|time of day|hour|uhrzeit|zeit|heure|hora|ora|orario)( h+ mm( ss)?)?$"
_SETUP = r"\bset ?up|\brue?st|einricht|reglage|prepara|ajuste|attrezz|piazzament"

ORDERS = (
    Keywords("quantity", rf"^(?=.*({_QUANTITY})).*({_ORDERED})", rf"{_NOT_MADE}|{_MADE}|{_MONEY}"),
    Keywords(
        "due",
        r"\bdue\b|deadline|deliver|promis|request|requir|\bneed|wanted|liefer|fae?llig|wunsch|fertigstell|echeance"
        r"|livraison|delai|souhait|entrega|vencimiento|compromiso|consegna|scadenza",
        rf"{_PAST}|{_OTHER_BUSINESS}|{_QUANTITY}|{_MONEY}|start|material|\b(note|no|nr|number|bon)\b|schein",
    ),
    Keywords("due_time", _TIME_OF_DAY, beside="due"),
    Keywords("due_time", r"^(heure|hora|ora) .*(livraison|echeance|entrega|consegna|scadenza)$|^lieferuhrzeit$"),
    Keywords("due_year", r"^(year|jahr|lieferjahr|annee|ano|anno)$", beside="due"),
    Keywords("release_time", _TIME_OF_DAY, beside="release"),
    Keywords(
        "status",
        r"status\b|\b(state|statut|etat|estado|situacion|stato)\b",
        rf"{_OTHER_BUSINESS}|compon|material|operation|vorgang|credit|quality|drawing|approv|customer|kunde",
    ),
    Keywords("completed_quantity", rf"^(?=.*({_QUANTITY})).*({_MADE})", rf"{_NOT_MADE}|\b(to|not|be|non)\b"),
    Keywords("is_done", r"^(is )?(closed|done|finished|erledigt|fertig|abgeschlossen|termine|cerrado|chiuso)$"),
    Keywords("is_on_hold", r"^(is )?(on hold|hold|blocked|gesperrt|bloque|bloqueado|bloccato|sospeso)$"),
    Keywords("is_cancelled", r"^(is )?(cancell?ed|deleted|storno|annulee?|anulad[oa]|cancelad[oa]|annullat[oa])$"),
)
ROUTINGS = (
    Keywords("base_quantity", r"^(time|run|rate|std|standard) (basis|base|per)\b|cavit|^for (qty|quantity)$", _MONEY),
    Keywords("base_quantity", r"^(parts|pieces|pcs|teile|stuck) (per|pro|je) (stroke|shot|hub|schuss|takt|zyklus)$"),
    Keywords("duration_seconds", _SETUP, rf"{_MONEY}|{_QUANTITY}|{_PAST}|crew|group|gruppe|family|code|\b(no|id)\b"),
    Keywords(
        "per_piece_seconds",
        r"^(?=.*\b(time|min|minutes|s|sec|secs|seconds|h|hrs|hours)\b).*\b(run|cycle|ciclo|unitaire|unitario)\b",
        rf"{_MONEY}|{_PAST}|{_SETUP}|total|rate|factor|\b(lot|batch)\b",
    ),
)

# Words in the header of a column that says how to read a routing's others.
FOR_MANY = rf"^(?!.*({_NOT_MADE}|{_MONEY})).*({_QUANTITY}|\b(basis|base)\b)"
FACTOR = rf"^(?!.*({_NOT_MADE}|{_MONEY})).*(factor|faktor|facteur|fattore|multipl|coeffic|\b(oee|trs)\b|utili[sz]ation)"
RUN_TIME = rf"^(?!.*({_MONEY})).*\b((prod|production|run) (std|standard|method)|std format|standard value|vorgabewert)"
SIDE_BY_SIDE = r"parall?el|simultan|gleichzeitig"
ALTERNATIVE = r"alternat|ausweich"
VERSION = r"\b(version|versione|revision|rev)\b"
