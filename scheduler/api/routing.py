"""The parts that routes under /api/v1/ are made of."""

from typing import Any

from django.urls import register_converter
from django.urls.converters import IntConverter, StringConverter

LIST: dict[str, Any] = {"get": "index"}
COLLECTION: dict[str, Any] = {"get": "index", "post": "create"}
REMOVABLE: dict[str, Any] = {"get": "read", "delete": "destroy"}
EDITABLE: dict[str, Any] = {"get": "read", "patch": "change", "put": "replace", "delete": "destroy"}

PLANT = "plants/<slug:code>"
RUN = f"{PLANT}/runs/<id:id>"


class Id(IntConverter):
    regex = "[0-9]{1,18}"


class KeyConverter(StringConverter):
    """A code or reference, which may hold slashes."""

    regex = r"[^\x00]+"


register_converter(Id, "id")
register_converter(KeyConverter, "key")
