from django.urls import path

from dashboard.views.files import exports, imports

PLANT = "plants/<slug:code>"

urlpatterns = [
    path(f"{PLANT}/import/", imports.import_file, name="import"),
    path(f"{PLANT}/orders/paste/", imports.paste, name="paste"),
    path(f"{PLANT}/export/<slug:kind>.<slug:format>", exports.export_list, name="export"),
    path(f"{PLANT}/runs/<int:pk>/schedule.<slug:format>", exports.export_schedule, name="run-export"),
    path("templates/<slug:kind>.<slug:format>", exports.template, name="import-template"),
]
