"""Importing and exporting the same spreadsheets as the pages do."""

from dataclasses import replace
from typing import Any

from django.db.models import QuerySet
from django.http import Http404, HttpResponse, QueryDict
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from scheduler.api.contract import Contract
from scheduler.api.problems import InvalidFile
from scheduler.api.queries import single_values
from scheduler.api.resources import files as shapes
from scheduler.api.resources.records import DryRun
from scheduler.api.views.base import Endpoint
from scheduler.errors import Invalid
from scheduler.imports import exports, importing
from scheduler.imports.report import Report
from scheduler.models import Run
from scheduler.services.fields import Row, row_of, validated

SPREADSHEETS = tuple(media.partition(";")[0] for media in exports.CONTENT_TYPES.values())


def _how_read(report: Report) -> Row:
    return {
        "columns": [{"header": match.header, "field": match.field or None} for match in report.columns],
        "skipped": [row._asdict() for row in report.skipped[: shapes.SKIPPED_LISTED]],
        "skipped_count": len(report.skipped),
        "notes": report.all_notes,
    }


class Imports(Endpoint):
    noun = "import"
    tag = "Files"
    resource = shapes.ImportSummary
    parser_classes = [MultiPartParser]

    def present(self, record: Report) -> Row:
        parts = [row_of(part, shapes.ListSummary, **_how_read(part)) for part in record.parts]
        return row_of(record, self.resource, parts=parts, **_how_read(record))

    @Contract("Import a spreadsheet", takes=shapes.Upload, query=DryRun)
    def create(self, request: Request, **path: Any) -> Response:
        """It answers when the import is done. All rows are stored or none, and each fault has its `row` in the file."""
        form = single_values(dict(request.data.lists())) if isinstance(request.data, QueryDict) else {}
        given = {name: value for name, value in form.items() if value != ""}
        fields = {name: value for name, value in validated(shapes.Upload, given) if name in given}
        kind = fields.pop("kind")
        file = fields.pop("file")
        dry_run = fields.pop("dry_run", False) or self.query.dry_run
        choices = replace(importing.NO_CHOICES, **fields)
        try:
            report = importing.import_file(
                plant=self.plant, kind=kind, file=file, user=self.user, dry_run=dry_run, choices=choices
            )
        except Invalid as error:
            raise InvalidFile(error.faults) from None
        return self.answer(report)


class Exports(Endpoint):
    noun = "run"
    tag = "Files"

    def records(self) -> QuerySet[Run]:
        return self.plant.runs.all()

    @Contract("Export a list, or the whole plant", query=shapes.ListFormat, gives=None, files=SPREADSHEETS)
    def master_data(self, request: Request, kind: str, **path: Any) -> HttpResponse:
        """The file imports again unchanged. A whole plant comes only as XLSX."""
        if kind not in importing.KINDS:
            raise Http404(f"Export one of {', '.join(importing.KINDS)}.")
        query = self.query
        return exports.export_list(plant=self.plant, kind=kind, format=query.format, indented=query.indented).download()

    @Contract("Export a run's schedule for people to read", query=shapes.FileFormat, gives=None, files=SPREADSHEETS)
    def schedule(self, request: Request, **path: Any) -> HttpResponse:
        return exports.export_schedule(run=self.record(), format=self.query.format).download()
