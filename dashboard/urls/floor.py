from django.urls import path

from dashboard.views.floor import floor, floor_results, machine_screen, pins

FLOOR = "plants/<slug:code>/floor"

urlpatterns = [
    path(f"{FLOOR}/", floor.floor, name="floor"),
    path(f"{FLOOR}/report/", floor.report, name="report"),
    path(f"{FLOOR}/correct/", floor.correct, name="correct"),
    path(f"{FLOOR}/divide/", floor.divide, name="divide"),
    path(f"{FLOOR}/reports/", floor.reports, name="reports"),
    path(f"{FLOOR}/screen/", machine_screen.machine_screen, name="machine-screen"),
    path(f"{FLOOR}/scrap/", floor_results.scrap, name="scrap"),
    path(f"{FLOOR}/times/", floor_results.times, name="actual-times"),
    path(f"{FLOOR}/pin/", pins.pin, name="pin"),
    path(f"{FLOOR}/pins/", pins.pins, name="pins"),
]
