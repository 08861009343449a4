"""Calls to Tryton's JSON-RPC interface. Its XML-RPC cannot carry a name that holds a control character."""

import base64
import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, timedelta
from typing import Any

import requests

from scheduler.connectors.errors import SettingsError, SyncError, first_cause

Record = dict[str, Any]

TIMEOUT_SECONDS = 120
RECORDS_A_CALL = 500
# JSON has no such values, so Tryton writes each as an object with a `__class__`. Its stamps are in UTC.
DECODERS: dict[str, Callable[..., object]] = {
    "datetime": lambda **parts: datetime(**parts, tzinfo=UTC),
    "date": date,
    "timedelta": timedelta,
}


class TrytonRefusal(SyncError):
    """Tryton has answered, and said no."""


@dataclass(frozen=True)
class Login:
    url: str  # Of the database, such as https://erp.example.com/acme.
    user: str
    password: str = field(repr=False)

    @contextmanager
    def session(self) -> Iterator["Session"]:
        with requests.Session() as http:
            session = Session(self, http)
            try:
                yield session
            finally:
                with suppress(SyncError):
                    session.send("common.db.logout")


class Session:
    def __init__(self, login: Login, http: requests.Session) -> None:
        self.login = login
        self.http = http
        self.address = login.url.rstrip("/").removesuffix("/rpc") + "/rpc/"
        self.proof = ""
        self.user_id, key, *_ = self.send("common.db.login", login.user, {"password": login.password})
        self.proof = base64.b64encode(f"{login.user}:{self.user_id}:{key}".encode()).decode()
        self.context: Record = self.send("model.res.user.get_preferences", True, {})

    def call(self, model: str, method: str, *arguments: object, **context: object) -> Any:
        return self.send(f"model.{model}.{method}", *arguments, self.context | context)

    def find(self, model: str, domain: list[Any], fields: list[str], **context: object) -> list[Record]:
        """All records that match, inactive ones too. Pages go by id, so a change meanwhile makes none skip another."""
        context["active_test"] = False
        records: list[Record] = []
        while True:
            rest = [*domain, ("id", ">", records[-1]["id"] if records else 0)]
            page = self.call(model, "search_read", rest, 0, RECORDS_A_CALL, [("id", "ASC")], fields, **context)
            records += page
            if len(page) < RECORDS_A_CALL:
                return records

    def find_by(
        self, model: str, name: str, values: list[Any], fields: list[str], *more: Any, **context: object
    ) -> list[Record]:
        """The records whose field `name` has one of these values, however many there are."""
        parts = (values[first : first + RECORDS_A_CALL] for first in range(0, len(values), RECORDS_A_CALL))
        return [record for part in parts for record in self.find(model, [(name, "in", part), *more], fields, **context)]

    def send(self, method: str, *arguments: object) -> Any:
        url = self.login.url
        body = json.dumps({"id": 0, "method": method, "params": arguments}, default=_encoded)
        try:
            answer = self.http.post(self.address, body, auth=self._sign, timeout=TIMEOUT_SECONDS, allow_redirects=False)
        except requests.RequestException as error:
            raise SyncError(f"Tryton does not answer at {url}: {first_cause(error)}") from None
        if answer.status_code != 200:
            raise self._failure(answer)
        try:
            outcome = answer.json(object_hook=_decoded)
            if "error" in outcome:
                raise TrytonRefusal(f"Tryton says: {_reason(*outcome['error'])}")
            return outcome["result"]
        except (ValueError, KeyError, TypeError) as error:
            raise SyncError(f"The answer from {url} cannot be read: {error}") from None

    def _sign(self, request: requests.PreparedRequest) -> requests.PreparedRequest:
        request.headers["Content-Type"] = "application/json"
        if self.proof:
            request.headers["Authorization"] = f"Session {self.proof}"
        return request

    def _failure(self, answer: requests.Response) -> SyncError:
        said = f"{self.login.url} answered {answer.status_code} {answer.reason}."
        if self.proof or answer.status_code >= 500 or answer.status_code == 429:
            return SyncError(f"Tryton at {said}")
        if answer.status_code == 401:
            return SettingsError(f"Tryton refuses the user {self.login.user} with TRYTON_PASSWORD.")
        # Tryton also says 404 while its own database server is down.
        return SyncError(f"{said} Is that the address of Tryton, with the database's name?")


def _decoded(value: Record) -> object:
    decode = DECODERS.get(value.pop("__class__", ""))
    return decode(**value) if decode else value


def _encoded(day: date) -> Record:
    return {"__class__": "date", "year": day.year, "month": day.month, "day": day.day}


def _reason(kind: str, details: object = None) -> str:
    """An error meant for users has its sentences in a list. Any other has a traceback there."""
    texts = [text for text in details if isinstance(text, str)] if isinstance(details, list) else [kind]
    return " ".join(" ".join(texts).split())
