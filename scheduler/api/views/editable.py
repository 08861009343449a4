"""List, create, read, update and delete, for every record that people edit."""

from typing import Any

from rest_framework.request import Request
from rest_framework.response import Response

from scheduler.api.contract import Contract, Own
from scheduler.api.views.base import Listed


class Removable(Listed):
    def remove(self, record: Any, version: int | None) -> None:
        raise NotImplementedError

    @Contract("Read one {noun}", tagged=True)
    def read(self, request: Request, **path: Any) -> Response:
        return self.answer(self.record())

    @Contract("Delete one {noun}", gives=None, status=204, tagged=True)
    def destroy(self, request: Request, **path: Any) -> Response:
        record = self.record()
        self.remove(record, self.expected_version(record))
        return Response(status=204)


class Editable(Removable):
    def save(self, data: object, record: Any = None, version: int | None = None) -> Any:
        raise NotImplementedError

    def location(self, record: Any) -> str:
        raise NotImplementedError

    def kept_unless_given(self, record: Any) -> set[str]:
        """The fields that replacing a record does not put back to their defaults."""
        return {self.lookup[1]}

    def writable(self, data: object) -> object:
        """Without the fields that only answers have, so that what was read can be sent back."""
        if not isinstance(data, dict):
            return data
        read_only = self.resource.model_fields.keys() - self.row.model_fields.keys()
        return {name: value for name, value in data.items() if name not in read_only}

    @Contract("Add one {noun}", takes=Own.ROW, status=201, tagged=True)
    def create(self, request: Request, **path: Any) -> Response:
        record = self.save(self.writable(request.data))
        return self.answer(record, self.location(record))

    @Contract("Change one {noun}", takes=Own.ROW, tagged=True)
    def change(self, request: Request, **path: Any) -> Response:
        """A field that is left out keeps its value. A list that is given replaces the stored one."""
        record = self.record()
        return self.answer(self.save(self.writable(request.data), record, self.expected_version(record)))

    @Contract("Replace one {noun}", takes=Own.ROW, tagged=True)
    def replace(self, request: Request, **path: Any) -> Response:
        """A field that is left out goes back to its default."""
        record = self.record()
        data = self.writable(request.data)
        if isinstance(data, dict):
            kept = self.kept_unless_given(record)
            fields = {name: field for name, field in self.row.model_fields.items() if name not in kept}
            data = {name: None if field.is_required() else field.get_default() for name, field in fields.items()} | data
        return self.answer(self.save(data, record, self.expected_version(record)))
