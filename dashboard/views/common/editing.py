"""Adding, changing and deleting a record, which go alike for machines, calendars, job types and orders."""

from dataclasses import dataclass
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from dashboard.forms import posted
from dashboard.forms.records import RecordForm, VersionForm
from dashboard.views.common.access import user_of
from dashboard.views.common.refusals import refusals_as_messages, refusals_in
from dashboard.wording.history import recent_changes
from scheduler.models import Plant
from scheduler.services.records.kinds import Kind


@dataclass(frozen=True)
class Editor:
    """`page` names the record's route; its list is `{page}s`, and `{page}-add` and `{page}-delete` go with it."""

    kind: Kind[Any]
    form: type[RecordForm]
    page: str
    template: str

    @property
    def noun(self) -> str:
        return str(self.kind.model._meta.verbose_name)

    def find(self, plant: Plant, pk: int | str) -> Any:
        try:
            return get_object_or_404(self.kind.stored(plant), pk=pk)
        except ValueError as error:
            raise Http404 from error

    def add(self, request: HttpRequest, plant: Plant) -> HttpResponse:
        """`?copy=` starts from another record."""
        source = request.GET.get("copy")
        initial = self.kind.row(self.find(plant, source)) | {self.kind.key: ""} if source else self.form.new_row
        form = self.form(posted(request), plant=plant, initial=initial)
        if self.save(request, form):
            return redirect(f"dashboard:{self.page}{'-add' if 'another' in request.POST else 's'}", plant.code)
        return self.render(request, form)

    def edit(self, request: HttpRequest, plant: Plant, record: Any, **context: Any) -> HttpResponse:
        form = self.form(posted(request), plant=plant, initial=self.kind.row(record) | {"version": record.version})
        if self.save(request, form, record):
            return redirect(f"dashboard:{self.page}s", plant.code)
        context |= {
            "record": record,
            "changes": recent_changes(plant, record),
            "delete_url": reverse(f"dashboard:{self.page}-delete", args=[plant.code, record.pk]),
        }
        return self.render(request, form, **context)

    def delete(self, request: HttpRequest, plant: Plant, pk: int) -> HttpResponse:
        record = self.find(plant, pk)
        form = VersionForm(request.POST)
        form.full_clean()
        with refusals_as_messages(request):
            self.kind.delete(plant, [record], user_of(request), form.seen_version())
            messages.success(request, f"{self.noun.capitalize()} {record} is deleted.")
            return redirect(f"dashboard:{self.page}s", plant.code)
        return redirect(f"dashboard:{self.page}", plant.code, pk)

    def save(self, request: HttpRequest, form: RecordForm, record: Any = None) -> Any:
        """The saved record, or None if the form was not sent or was refused."""
        if form.is_valid():
            with refusals_in(form):
                entry = self.kind.enter(form.plant, form.values(), user_of(request), record, form.seen_version())
                saved = entry.record
                messages.success(request, f"{self.noun.capitalize()} {saved} is {'saved' if record else 'added'}.")
                for note in entry.notes:
                    messages.info(request, note)
                return saved
        return None

    def render(self, request: HttpRequest, form: RecordForm, template: str = "", **context: Any) -> HttpResponse:
        context |= {
            "plant": form.plant,
            "form": form,
            "noun": self.noun,
            "is_new": "record" not in context,
            "list_url": reverse(f"dashboard:{self.page}s", args=[form.plant.code]),
            "add_url": reverse(f"dashboard:{self.page}-add", args=[form.plant.code]),
        }
        return render(request, template or self.template, context)
