"""Spreadsheets that are imported and exported."""

from typing import Annotated, Any

from django.core.files.uploadedfile import UploadedFile
from pydantic import AfterValidator, Field, Json, WithJsonSchema

from scheduler.api.queries import Query
from scheduler.api.resources.common import BulkOutcome
from scheduler.imports.choices import ANSWERS, DURATION_FOR, ENCODINGS, PRODUCT_SETUP, SAME_STEP
from scheduler.imports.exports import FORMATS
from scheduler.imports.importing import KINDS
from scheduler.services.fields import Count, Schema, Text, Whole

SKIPPED_LISTED = 500


def _uploaded(value: object) -> object:
    if not isinstance(value, UploadedFile):
        raise ValueError("Send this part as a file, with a file name.")
    return value


def _one_of(names: Any, description: str, **default: Any) -> Any:
    """The importer refuses any other value itself."""
    return Field(description=description, json_schema_extra={"enum": list(names)}, **default)


def _choice(names: Any, description: str) -> Any:
    return _one_of(names, description, default_factory=str)


class Upload(Schema):
    """Only `kind` and `file` are needed, unless the answer says that the file is ambiguous.

    The plant keeps the other fields of an import that succeeds, for later files with much the same header.
    """

    kind: Text = _one_of(KINDS, "What the file lists. `plant` is a workbook with a sheet for each list.")
    file: Annotated[Any, AfterValidator(_uploaded), WithJsonSchema({"type": "string", "format": "binary"})]
    dry_run: bool = Field(False, description="Check and count, but store nothing.")
    date_order: Text = _choice(ANSWERS["date_order"], "How to read 03/04/2027.")
    decimal_mark: Text = _choice(ANSWERS["decimal_mark"], "How to read 1,250.")
    duration_unit: Text = _choice(ANSWERS["duration_unit"], "The unit of a duration that has none.")
    clock_durations: Text = _choice(ANSWERS["clock_durations"], "How to read a duration of 2:30.")
    shares: Text = _choice(ANSWERS["shares"], "How to read a scrap or a spread of 0.5.")
    duration_for: Text = _choice(DURATION_FOR, "What the duration of an operation from Odoo or ERPNext is for.")
    product_setup: Text = _choice(PRODUCT_SETUP, "How the setup of a product capacity from Odoo counts.")
    same_step: Text = _choice(SAME_STEP, "What rows of a route with one step number are.")
    encoding: Text = _choice(ENCODINGS, "Of a text file.")
    sheet: Text = Field("", description="Of a workbook.")
    header_row: Whole | None = Field(None, description="From 1, or 0 if the columns are in the template's order.")
    columns: Annotated[Json[dict[Text, Text]] | None, WithJsonSchema({"type": "string"})] = Field(
        None, description='A JSON object that gives the field for a header, or "" to leave that column out.'
    )


class ColumnMatch(Schema):
    header: str
    field: str | None = Field(description="Null if the column was left out.")


class SkippedRow(Schema):
    row: Count
    reason: str


class ListSummary(BulkOutcome):
    """How a list was read, and how many records it added, changed or left as they were."""

    kind: str
    rows: int
    columns: list[ColumnMatch]
    skipped: list[SkippedRow] = Field(description=f"The first {SKIPPED_LISTED}.")
    skipped_count: int
    notes: list[str]


class ImportSummary(ListSummary):
    """For a whole plant, the counts are the sums of its parts."""

    dry_run: bool
    parts: list[ListSummary] = Field(description="Each list of a whole plant, or those that came with this one.")


class FileFormat(Query):
    format: Text = _one_of(FORMATS, "CSV has only the first sheet.", default=FORMATS[0])


class ListFormat(FileFormat):
    indented: bool = Field(False, description="For bills: by level, in place of a row for each parent and child.")
