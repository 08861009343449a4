"""Odoo heads a column by the path to its field, in labels of the user's language or in the fields' names.

`Vorgänge/Arbeitsplatz` and `operation_ids/workcenter_id` are both spelt `operations/work center` here.
"""

import re
from functools import lru_cache

from scheduler.imports.choices import Choices
from scheduler.imports.layouts.base import Line, Reading
from scheduler.imports.peers.dialect import own_field
from scheduler.imports.remembering import recall_about, remember_about
from scheduler.imports.values.texts import read_text, unaccented

# Patterns without accents, and with spaces for underscores.
_WORDS = {
    "id": "external id|externe id|id externe|id externo|id esterno",
    "name": "display name|anzeigename|nom|nombre|nome",
    "code": "default code|internal reference|interne referenz|reference interne|referencia interna|riferimento interno"
    "|codigo|codice",
    "reference": "referenz|referencia|riferimento",
    "order": "order reference|auftragsreferenz|reference (de (la )?)?commande|referencia del pedido|riferimento ordine",
    "active": "aktiv|actif|activo|attivo",
    "sequence": "reihenfolge|sequenz|secuencia|sequenza",
    "product": "products|product (tmpl id|template( id)?)|produkte?|produktvorlage|produit|article|producto|prodotto"
    "|modele d('article|e produit)|plantilla de producto|modello prodotto",
    "variant": "product id|product variant|produktvarianten?|variantes? (d[e'].*|prodotto)",
    "quantity": "product qty|ordered quantity|menge|quantite|cantidad|quantita",
    "to produce": "quantity to produce|zu (fertigende|produzierende) menge|quantite a produire"
    "|cantidad (a|para) producir|quantita da produrre",
    "unit": "(product )?uom( id)?|(product )?unit of measure|(mass|mengen|produkt)?einheit( des produkts)?"
    "|unite( de mesure.*)?|unidad( de medida.*)?|unita( di misura.*)?",
    "bill": "bom id|bills? of materials?|stuckliste|nomenclature|lista de materiales|distinta base",
    "bill type": "type|bom type|stucklisten ?typ|type de nomenclature|tipo de ldm|tipologia diba|tipo di distinta base",
    "components": "bom line ids|bom lines|stucklistenpositionen|lignes de nomenclature|lineas de ldm|righe d.*ba(se)?",
    "component": "komponente|composant|component[ei]",
    "consumed in": "operation id|(consum|consomme|verbraucht|utilizzato).*(operation|vorgang|operacion|operazione)",
    "by-products": "byproduct ids|nebenprodukte|sous-produits|subproductos|sottoprodotti",
    "apply on variants": "bom product template attribute value ids|auf varianten anwenden|app?li.* variant(es|i)",
    "batch size": "stapelgrosse|taille de lot|tamano del lote|dimensione lotto",
    "operations": "operation ids|vorgange|operaciones|operazioni",
    "operation": "vorgang|operacion|operazione",
    "blocked by": "blocked by operation ids|blockiert durch|bloque par|bloqueado por|bloccato da",
    "dependencies": "(allow )?operation dependencies|vorgangsabhangigkeiten|d[ei]pend[ae]n.*opera.*",
    "work center": "workcenter id|arbeitsplatz|poste de travail|centro de (trabajo|produccion)|centro di lavoro",
    "duration": "time cycle|cycles|zyklen|ciclos|cicli|dauer|duree|duracion|durata",
    "manual duration": "time cycle manual|default duration|manuelle dauer|standarddauer|duree manuelle|duracion manual"
    "|durata manuale",
    "duration computation": "time mode|berechnung der dauer|calcul de la duree|calculo de duracion|calcolo durata",
    "total duration": "time total|gesamtdauer|dur(ee|acion|ata) totale?|cycle number|repetitions|wiederholungen"
    "|repeticiones|ripetizioni",
    "capacity": "default capacity|kapazitat|capacite|capacidad|capacita",
    "product capacities": "capacity ids|produktkapazitaten|capacites par produit|capacidades de producto"
    "|capacita prodotto",
    "time efficiency": "zeiteffizienz|efficacite temporelle|rendement temporel|tiempo de eficiencia|eficacia de tiempo"
    "|efficienza (temporale|dei tempi)",
    "oee target": "gae-ziel|trs cible|objectif trs|oee objetivo|objetivo de la oee|obiettivo oee|target oee",
    "setup time": r"time start|time before prod\.?|(auf)?rustzeit|delai avant prod\.|temps de configuration"
    r"|tiempo (de preparacion|de configuracion|antes produccion)|configurar? ti?empo|tempi pre-produz\."
    "|tempo di installazione",
    "cleanup time": r"time stop|time after prod\.?|(aufraum|abrust)zeit|temps (de nettoyage|apres prod\.)"
    r"|(tiempo|hora) de limpieza|tiempo despues produccion|tempo (di )?pulizia|tempi post-produz\.",
    "alternatives": "alternative workcenter ids|alternative work ?centers|alternative arbeitsplatze"
    "|postes? de travail alternatifs?|centros de trabajo alternativos|centri di lavoro alternativi",
    "calendar": "(resource )?calendar id|resource's calendar|working hours|arbeitsstunden|heures de travail"
    "|horas labora(b)?les|ore lavorative|ressourcen kalender|[ck]alend.* (ressource|recurso|risorse)",
    "attendances": "attendance ids|working times?|arbeitszeit|temps de travail|horario de trabajo|orario lavorativo",
    "day of week": "dayofweek|wochentag|jour de la semaine|dia de la semana|giorno settimanale",
    "work from": "hour from|arbeitszeit von|travaille a partir de|heure de debut|trabajar desde|inizio lavoro",
    "work to": "hour to|arbeitszeit bis|travaille jusqu'a|heure de fin|trabajar hasta|fine lavoro",
    "day period": "tageszeitraum|periode (en jour|du jour|de la journee)|periodo d?el dia|fase del giorno",
    "week number": "week type|kalenderwoche|numero (de )?(la semaine|semana|settimana)|week even|semaine paire"
    "|semana par|settimana pari",
    "two weeks": "two weeks calendar|.*2.(weeks|wochen|semaines|semanas|settimane).*|.* bisettimanale",
    "display type": "anzeigetyp|type d'affichage|tipo de pantalla|tipo di visualizzazione",
    "starting date": "date from|start date|startdatum|date de debut|fecha de inicio|data inizio",
    "end date": "date to|enddatum|date de fin|fecha (final|de finalizacion)|data fine",
    "time off": "(global )?leave ids|global time off|public holidays?|(globale )?abwesenheit(en|szeiten)?"
    "|unternehmensweite freie zeit|conges|conge global|ausencias?( globales)?|ferie( globali)?",
    "reason": "grund|begrundung|motif|motivo",
    "flexible hours": "gleitzeit|horaire flexible|horas flexibles|orario flessibile",
    "timezone": "tz|zeitzone|fuseau horaire|zona horaria|fuso orario",
    "resource": r"resource id|ressource( \(objekt\))?|recurso|risorsa",
    "lines": "order lines?|auftragspositionen|auftragszeilen|lignes de (la )?commande|righe ordine"
    "|lineas (del pedido|de la orden)",
    "source": "origin|source document|herkunft|quelle|origine|origen|fonte",
    "delivered": "qty delivered|delivered quantity|delivery quantity|gelieferte menge|liefermenge|qte livree"
    "|quantite de livraison|cantidad (entregada|de entrega)|quantita (consegnata|di consegna)",
    "received": r"qty received|received qty|(angenommene|erhaltene) menge|qte recue|ct.* recibida|q\.ta ricevuta",
    "arrival": "date planned|expected arrival|receipt date|erwartete ankunft|date de reception|arrivee prevue"
    "|fecha de recepcion|entrega esperada|llegada prevista|data ricezione|arrivo previsto",
    "delivery date": "lieferdatum|liefertermin|date de livraison|fecha de entrega|data consegna",
    "on hand": "qty available|quantity on hand|bestandsmenge|vorratige menge|quantite (en stock|disponible)"
    "|cantidad (a mano|real)|quantita a disposizione",
    "vendors": "seller ids|lieferanten|fournisseurs|proveedores|fornitori",
    "lead time": "delay|delivery lead time|tage bis lieferung|(liefer)?vorlaufzeit|delai( de livraison)?"
    "|tiempo inicial entrega|plazo de entrega|tempo di (risposta.*|consegna)",
}
# What adds nothing to a label: a unit that goes without saying, and the rest of Odoo 14's `Week Even/Odd`.
_ASIDE = re.compile(r" \((en )?minut\w+\)|/(odd|impaire?|impar|dispari)$")
_ANY_WORD = re.compile("|".join(f"(?P<word{at}>{pattern})" for at, pattern in enumerate(_WORDS.values())))
_SPELLINGS = {f"word{at}": word for at, word in enumerate(_WORDS)}

# What every record has.
BOOKKEEPING = (
    "*company*, *created *, *create *, *last updated *, *write *, *last modified on, *message*, *activit*, *color, "
    "*tag*, *note, *description, *currency*"
)
DEFAULTS = Choices(duration_unit="minutes", decimal_mark=".", clock_durations="m:ss")
EXTERNAL_ID = own_field("external_id", "External id", read_text)


@lru_cache(maxsize=4_096)
def spell(header: str) -> str:
    text = _ASIDE.sub("", unaccented(header)).rstrip("*").replace("_", " ").replace("’", "'")
    steps = (step.strip() for step in text.split("/"))
    return "/".join(_SPELLINGS[word.lastgroup or ""] if (word := _ANY_WORD.fullmatch(step)) else step for step in steps)


def link(*paths: str) -> str:
    """The headers of columns that name another record: by its code, as it is shown, by its name or by its id."""
    return ", ".join(path + ending for ending in ("/code", "", "/name", "/id") for path in paths)


def within(table: str, headers: str) -> str:
    """These headers in an export of the table itself, and in one of the records that own its rows."""
    return ", ".join(start + header for header in headers.split(", ") for start in (f"{table}/", ""))


def keep_external_ids(lines: list[Line], reading: Reading, records: str) -> None:
    """An export that Odoo could import again may name these records by nothing else."""
    if named := [line.values for line in lines if line.has(["external_id"]) and line.has(["code", "name"])]:
        ids = {values.get("code") or values["name"]: {"id": values["external_id"]} for values in named}
        reading.afterwards.append(lambda: remember_about(reading.plant, records, ids))


def by_external_id(lines: list[Line], reading: Reading, **records: str) -> None:
    """Put codes in place of ids. Each keyword is a field, with the plant's list that it names."""
    for name in (name for name in records if spell(reading.headers.get(name, "")).split("/")[-1] == "id"):
        codes = {said.get("id"): code for code, said in recall_about(reading.plant, records[name]).items()}
        for line in (line for line in lines if line.has([name])):
            line.values[name] = codes.get(line.values[name], line.values[name])
