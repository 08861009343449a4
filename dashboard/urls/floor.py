from django.urls import path
from django.views.decorators.http import require_POST

from dashboard.views.common.access import plant_view
from dashboard.views.floor import floor, floor_results, machine_screen, pins
from dashboard.views.people import people
from dashboard.views.stock import deliveries, items

FLOOR = "plants/<slug:code>/floor"
STOCK = "plants/<slug:code>/stock"
PEOPLE = "plants/<slug:code>/people"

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
    path(f"{STOCK}/", items.items, name="items"),
    path(f"{STOCK}/items/add/", plant_view("planner")(items.EDITOR.add), name="item-add"),
    path(f"{STOCK}/items/<int:pk>/", items.item, name="item"),
    path(f"{STOCK}/items/<int:pk>/delete/", plant_view()(require_POST(items.EDITOR.delete)), name="item-delete"),
    path(f"{STOCK}/deliveries/", deliveries.deliveries, name="purchases"),
    path(f"{STOCK}/deliveries/add/", deliveries.add, name="purchase-add"),
    path(f"{STOCK}/deliveries/<int:pk>/", deliveries.delivery, name="purchase"),
    path(f"{STOCK}/deliveries/<int:pk>/receive/", deliveries.receive, name="purchase-receive"),
    path(
        f"{STOCK}/deliveries/<int:pk>/delete/",
        plant_view()(require_POST(deliveries.EDITOR.delete)),
        name="purchase-delete",
    ),
    path(f"{STOCK}/shortages/", deliveries.shortages, name="shortages"),
    path(f"{PEOPLE}/", people.matrix, name="persons"),
    path(f"{PEOPLE}/add/", plant_view("planner")(people.EDITOR.add), name="person-add"),
    path(f"{PEOPLE}/<int:pk>/", people.person, name="person"),
    path(f"{PEOPLE}/<int:pk>/day/", people.day, name="person-day"),
    path(f"{PEOPLE}/<int:pk>/sick/", people.off_sick, name="person-sick"),
    path(f"{PEOPLE}/<int:pk>/delete/", plant_view()(require_POST(people.EDITOR.delete)), name="person-delete"),
]
