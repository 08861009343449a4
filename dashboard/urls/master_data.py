from django.urls import URLPattern, path
from django.views.decorators.http import require_POST

from dashboard.views.common.access import plant_view
from dashboard.views.common.editing import Editor
from dashboard.views.master_data import calendars, changeovers, downtime, job_types, machines, overtime

PLANT = "plants/<slug:code>"


def add_and_delete(editor: Editor) -> list[URLPattern]:
    folder = f"{PLANT}/{editor.page}s"
    return [
        path(f"{folder}/add/", plant_view("planner")(editor.add), name=f"{editor.page}-add"),
        path(f"{folder}/<int:pk>/delete/", plant_view()(require_POST(editor.delete)), name=f"{editor.page}-delete"),
    ]


urlpatterns = [
    path(f"{PLANT}/machines/", machines.machines, name="machines"),
    path(f"{PLANT}/machines/<int:pk>/", machines.machine, name="machine"),
    *add_and_delete(machines.EDITOR),
    path(f"{PLANT}/calendars/", calendars.calendars, name="calendars"),
    path(f"{PLANT}/calendars/<int:pk>/", calendars.calendar, name="calendar"),
    *add_and_delete(calendars.EDITOR),
    path(f"{PLANT}/job-types/", job_types.job_types, name="job-types"),
    path(f"{PLANT}/job-types/<int:pk>/", job_types.job_type, name="job-type"),
    *add_and_delete(job_types.EDITOR),
    path(f"{PLANT}/changeovers/", changeovers.changeovers, name="changeovers"),
    path(f"{PLANT}/changeovers/families/<int:pk>/", changeovers.family, name="family"),
    path(f"{PLANT}/downtime/<int:pk>/end/", downtime.end, name="downtime-end"),
    path(f"{PLANT}/downtime/", downtime.downtime, name="downtime"),
    path(f"{PLANT}/downtime/add/", downtime.add, name="downtime-add"),
    path(f"{PLANT}/downtime/<int:pk>/", downtime.edit, name="downtime-edit"),
    path(f"{PLANT}/downtime/<int:pk>/delete/", downtime.delete, name="downtime-delete"),
    path(f"{PLANT}/overtime/", overtime.overtime, name="overtime"),
    path(f"{PLANT}/overtime/add/", overtime.add, name="overtime-add"),
    path(f"{PLANT}/overtime/<int:pk>/delete/", overtime.delete, name="overtime-delete"),
]
