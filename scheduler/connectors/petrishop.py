"""A client of Petrishop's REST API, for one plant."""

import json
import uuid
from collections.abc import Iterator
from decimal import Decimal
from typing import Any
from urllib.parse import quote

import requests
from requests.adapters import HTTPAdapter
from urllib3.util import Retry

from scheduler.connectors.errors import SettingsError, SyncError, first_cause

Row = dict[str, Any]

SIDE = "Petrishop"
PAGE_SIZE = 1000
ROWS_A_CALL = 5000
NAMES_A_CALL = 40  # So that an address stays within the 8,190 characters that a server takes.
TIMEOUT_SECONDS = (10, 300)  # To connect, and for an answer.
# Every write is safe to send twice: a POST carries a key, and an edit names the version that it is meant for.
RETRIES = Retry(
    total=4, backoff_factor=0.5, status_forcelist=(429, 502, 503, 504), allowed_methods=None, raise_on_status=False
)


class ApiRefusal(SyncError):
    """A problem document."""

    def __init__(self, document: Row) -> None:
        super().__init__(document["detail"])
        self.status: int = document["status"]
        self.errors: list[Row] = document.get("errors", [])


class Petrishop:
    """Paths are relative to the plant."""

    def __init__(self, *, url: str, token: str, plant: str) -> None:
        self.url = url.rstrip("/")
        self.root = f"{self.url}/api/v1/plants/{quote(plant, safe='')}/"
        self.token = token
        self.session = requests.Session()
        self.session.auth = self._sign  # A plain header would give way to an entry in ~/.netrc.
        self.session.mount(self.url, HTTPAdapter(max_retries=RETRIES))

    def plant(self) -> Row:
        try:
            return self.get("")
        except ApiRefusal as refusal:
            if refusal.status == 404:
                raise SettingsError(f"{refusal} Add it in Petrishop first, with its time zone.") from None
            raise

    def get(self, path: str, **query: Any) -> Row:
        return _document(self._call("GET", path, params=query))

    def get_for_edit(self, path: str) -> tuple[Row, str]:
        """A record and its ETag."""
        answer = self._call("GET", path)
        return _document(answer), answer.headers["ETag"]

    def rows(self, path: str, **query: Any) -> list[Row]:
        return list(self.each(path, page_size=PAGE_SIZE, **query))

    def each(self, path: str, **query: Any) -> Iterator[Row]:
        """A list, page by page. Only the query of a `next` link is used: behind a proxy, its host may not be ours."""
        page = self.get(path, **query)
        yield from page["results"]
        while page["next"]:
            page = self.get(f"{path}?{page['next'].partition('?')[2]}")
            yield from page["results"]

    def rows_named(self, path: str, name: str, values: list[str]) -> list[Row]:
        """The rows whose filter `name` has one of these values, however many there are."""
        parts = (values[first : first + NAMES_A_CALL] for first in range(0, len(values), NAMES_A_CALL))
        return [row for part in parts for row in self.rows(path, **{name: part})]

    def first(self, path: str, **query: Any) -> Row | None:
        return next(iter(self.get(path, page_size=1, **query)["results"]), None)

    def post(self, path: str, body: object = None) -> Row:
        return _document(self._call("POST", path, body, headers={"Idempotency-Key": str(uuid.uuid4())}))

    def patch(self, path: str, body: Row, etag: str = "*") -> Row:
        return _document(self._call("PATCH", path, body, headers={"If-Match": etag}))

    def delete(self, path: str) -> None:
        self._call("DELETE", path)

    def post_rows(self, path: str, rows: list[Row]) -> Iterator[tuple[Row, str | None]]:
        """Store the rows that Petrishop accepts. Gives each row, with the reason if it was refused.

        A bulk call stores all or nothing, and one bad production must not hold up the whole plant.
        """
        for first in range(0, len(rows), ROWS_A_CALL):
            pending = rows[first : first + ROWS_A_CALL]
            while pending and (reasons := self._try_rows(path, pending)):
                yield from ((pending[index], reason) for index, reason in reasons.items())
                pending = [row for index, row in enumerate(pending) if index not in reasons]
            yield from ((row, None) for row in pending)

    def _try_rows(self, path: str, rows: list[Row]) -> dict[int, str]:
        try:
            self.post(path, rows)
        except ApiRefusal as refusal:
            faults = [fault for fault in refusal.errors if "index" in fault]
            if not faults:
                raise
            return {fault["index"]: f"{fault['field']}: {fault['message']}" for fault in faults}
        return {}

    def _sign(self, request: requests.PreparedRequest) -> requests.PreparedRequest:
        request.headers["Authorization"] = f"Bearer {self.token}"
        return request

    def _call(self, method: str, path: str, body: object = None, **options: Any) -> requests.Response:
        if body is not None:
            options["data"] = json.dumps(body, default=_as_text)
            options["headers"]["Content-Type"] = "application/json"
        try:
            answer = self.session.request(
                method, self.root + path, timeout=TIMEOUT_SECONDS, allow_redirects=False, **options
            )
        except requests.RequestException as error:
            raise SyncError(f"Petrishop does not answer at {self.url}: {first_cause(error)}") from error
        if answer.status_code < 300:
            return answer
        if answer.is_redirect:
            raise SettingsError(f"{self.url} redirects to {answer.headers['Location']}. Give Petrishop's own address.")
        if answer.status_code >= 500 or answer.headers.get("Content-Type") != "application/problem+json":
            raise SyncError(f"Petrishop at {self.url} answered {answer.status_code} {answer.reason}.")
        if answer.status_code in (401, 403):
            raise SettingsError(f"Petrishop refuses PETRISHOP_TOKEN. {answer.json()['detail']}")
        raise ApiRefusal(answer.json())


class ReadOnlyPetrishop(Petrishop):
    """For a dry run: every write is taken as accepted, and none is sent."""

    def post(self, path: str, body: object = None) -> Row:
        return {}

    def patch(self, path: str, body: Row, etag: str = "*") -> Row:
        return {}

    def delete(self, path: str) -> None:
        return


def path_of(folder: str, name: str) -> str:
    return f"{folder}/{quote(name, safe='')}/"


def _document(answer: requests.Response) -> Row:
    try:
        return answer.json(parse_float=Decimal)
    except ValueError:
        raise SyncError(f"The answer from {answer.url} is not Petrishop's.") from None


def _as_text(value: Any) -> str:
    """A decimal, a date or an instant."""
    return format(value, "f") if isinstance(value, Decimal) else value.isoformat()
