"""Odoo heads a column by the path to its field, in labels of the user's language or in the fields' names.

`Vorgänge/Arbeitsplatz` and `operation_ids/workcenter_id` are both spelt `operations/work center` here.
"""

import re
from functools import lru_cache

from scheduler.imports.values.texts import unaccented

# Patterns without accents, and with spaces for underscores.
_WORDS = {
    "id": "external id|externe id|id externe|id externo|id esterno",
    "name": "display name|anzeigename|nom|nombre|nome",
    "code": "default code|internal reference|interne referenz|reference interne|referencia interna|codigo|codice",
    "reference": "referenz|referencia|riferimento",
    "active": "aktiv|actif|activo|attivo",
    "sequence": "reihenfolge|sequenz|secuencia|sequenza",
    "product": "product tmpl id|product template|produkt|produit|article|producto|prodotto",
    "variant": "product id|product variant|produktvariante|variante d[eiu] .*",
    "quantity": "product qty|menge|quantite|cantidad|quantita",
    "unit": "product uom id|uom id|(product )?unit of measure|(mass|mengen)?einheit|unite( de mesure)?"
    "|unidad de medida",
    "bill": "bom id|bills? of materials?|stuckliste|nomenclature|lista de materiales|distinta base",
    "bill type": "type|bom type|stucklisten(typ|art)|type de nomenclature|tipo de (ldm|lista de materiales)",
    "components": "bom line ids|bom lines|stucklistenpositionen|komponenten|lignes de nomenclature"
    "|composants|componentes",
    "component": "komponente|composant|componente",
    "consumed in": "operation id|consumed in operation|verbraucht in vorgang|consomme dans l'operation",
    "by-products": "byproduct ids|nebenprodukte|sous-produits|subproductos|sottoprodotti",
    "apply on variants": "bom product template attribute value ids|auf varianten anwenden|appliquer sur les variantes",
    "operations": "operation ids|vorgange|arbeitsgange|operaciones|operazioni",
    "operation": "vorgang|arbeitsgang|operacion|operazione",
    "blocked by": "blocked by operation ids|blockiert (durch|von)|bloquee? par|bloquead[oa] por|bloccat[oa] da",
    "dependencies": "allow operation dependencies|operation dependencies|vorgangsabhangigkeiten",
    "work center": "workcenter id|arbeitsplatz|poste de travail|centro de trabajo|centro di lavoro",
    "duration": r"time cycle|duration \(minutes\)|cycles|dauer( \(minuten\))?|duree( \(minutes\))?|duracion|durata",
    "manual duration": "time cycle manual|default duration|manuelle dauer|standarddauer|duree manuelle|duracion manual"
    "|durata manuale",
    "duration computation": "time mode",
    "total duration": r"time total|total duration \(minutes\)|cycle number|repetitions",
    "capacity": "kapazitat|capacite|capacidad|capacita",
    "product capacities": "capacity ids|produktkapazitaten|capacites de produits?",
    "time efficiency": "zeiteffizienz|efficacite (temporelle|du temps)|taux de rendement|eficiencia (del? )?tiempo"
    "|efficienza temporale",
    "oee target": "oee.ziel|objectif (de )?(trs|oee)|objetivo (de )?oee|obiettivo oee",
    "setup time": r"time start|time before prod\.?|rustzeit|einrichtungszeit|temps de (preparation|configuration)"
    "|tiempo de (preparacion|configuracion)|tempo di (preparazione|configurazione)",
    "cleanup time": r"time stop|time after prod\.?|(aufraum|reinigungs)zeit|temps de nettoyage|tiempo de limpieza"
    "|tempo di pulizia",
    "alternatives": "alternative workcenter ids|alternative work ?centers|alternative arbeitsplatze"
    "|postes de travail alternatifs|centros de trabajo alternativos|centri di lavoro alternativi",
    "calendar": "(resource )?calendar id|resource's calendar|working hours|arbeitsstunden|heures de travail"
    "|horas laborables|calendrier de la ressource",
    "attendances": "attendance ids|working times?|arbeitszeit(en)?|temps de travail|(tiempo|horario) de trabajo"
    "|orario (di lavoro|lavorativo)",
    "day of week": "dayofweek|wochentag|jour de la semaine|dia de la semana|giorno della settimana",
    "work from": "hour from|(arbeit|travail|traba[jl]|lavor)[a-z ]* (von|de|a partir de|desde|da|dalle)",
    "work to": "hour to|(arbeit|travail|traba[jl]|lavor)[a-z ]* (bis|a|jusqu'a|hasta|alle)",
    "day period": "tageszeit|tagesabschnitt|periode de la journee|periodo del (dia|giorno)",
    "week number": "week type|wochennummer|numero de (la )?semaine|numero de (la )?semana|numero (della )?settimana",
    "two weeks": "two weeks calendar|calendar in 2 weeks mode|.*2.(wochen|semaines|semanas|settimane).*",
    "display type": "anzeigetyp|type d'affichage",
    "starting date": "date from|start date|startdatum|date (de )?debut|fecha de inicio|data (di )?inizio",
    "end date": "date to|enddatum|date de fin|fecha (de fin|final|de finalizacion)|data (di )?fine",
    "time off": "(global )?leave ids|global time off|global leaves|public holidays?",
    "timezone": "tz|zeitzone|fuseau horaire|zona horaria|fuso orario",
    "resource": "resource id|ressource",
    "lines": "order lines?|auftragspositionen|auftragszeilen|lignes de (la )?commande|lineas del pedido|righe ordine",
}
_ANY_WORD = re.compile("|".join(f"(?P<word{at}>{pattern})" for at, pattern in enumerate(_WORDS.values())))
_SPELLINGS = {f"word{at}": word for at, word in enumerate(_WORDS)}

# What every record has.
BOOKKEEPING = (
    "*company*, *created *, *create *, *last updated *, *write *, *last modified on, *message*, *activit*, *color, "
    "*tag*, *note, *description, *currency*"
)


@lru_cache(maxsize=4_096)
def spell(header: str) -> str:
    steps = (step.strip() for step in unaccented(header).rstrip("*").replace("_", " ").replace("’", "'").split("/"))
    return "/".join(_SPELLINGS[word.lastgroup or ""] if (word := _ANY_WORD.fullmatch(step)) else step for step in steps)


def link(*paths: str) -> str:
    """The headers of columns that name another record: by its code, as it is shown, by its name or by its id."""
    return ", ".join(path + ending for ending in ("/code", "", "/name", "/id") for path in paths)


def within(table: str, headers: str) -> str:
    """These headers in an export of the table itself, and in one of the records that own its rows."""
    return ", ".join(start + header for header in headers.split(", ") for start in (f"{table}/", ""))
