from django.urls import path

from dashboard.views.plants import changes, plants

# Pages for a new plant lie outside plants/, where they would take a code away from the plants themselves.
urlpatterns = [
    path("", plants.start, name="start"),
    path("plants/", plants.plants, name="plants"),
    path("new-plant/", plants.add, {"source": "empty"}, name="plant-add"),
    path("new-plant/example/", plants.add, {"source": "example"}, name="plant-from-example"),
    path("new-plant/file/", plants.add, {"source": "file"}, name="plant-from-file"),
    path("plants/<slug:code>/settings/", plants.settings, name="plant-settings"),
    path("plants/<slug:code>/settings/copy/", plants.copy, name="plant-copy"),
    path("plants/<slug:code>/settings/delete/", plants.delete, name="plant-delete"),
    path("plants/<slug:code>/changes/", changes.changes, name="changes"),
]
