"""Calls to Tryton's XML-RPC interface, through its own client, proteus."""

import base64
import xmlrpc.client
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from http.client import HTTPConnection, HTTPException
from typing import Any
from urllib.parse import urlsplit
from xml.parsers.expat import ExpatError

from proteus.config import XmlrpcConfig

from scheduler.connectors.errors import SettingsError, SyncError

Record = dict[str, Any]

TIMEOUT_SECONDS = 120
RECORDS_A_CALL = 500


class TrytonRefusal(SyncError):
    """Tryton has answered, and said no."""


@dataclass(frozen=True)
class Login:
    url: str  # Of the database, such as https://erp.example.com/acme.
    user: str
    password: str = field(repr=False)

    @contextmanager
    def session(self) -> Iterator["Session"]:
        address = self.url.rstrip("/").removesuffix("/rpc") + "/rpc/"
        with _explained(self):
            try:
                server: Any = xmlrpc.client.ServerProxy(address, _transport(address), allow_none=True)
                user_id, key, *_ = server.common.db.login(self.user, {"password": self.password})
            except xmlrpc.client.ProtocolError as error:
                if error.errcode == 401:
                    raise SettingsError(f"Tryton refuses the user {self.user} with TRYTON_PASSWORD.") from None
                if error.errcode < 500 and error.errcode != 429:
                    answer = f"{self.url} answered {error.errcode} {error.errmsg}"
                    # Tryton also says 404 while its own database server is down.
                    raise SyncError(f"{answer}. Is that the address of Tryton, with the database's name?") from None
                raise
            proof = base64.b64encode(f"{self.user}:{user_id}:{key}".encode()).decode()
            config = XmlrpcConfig(address, transport=_transport(address, ("Authorization", f"Session {proof}")))
        try:
            yield Session(self, config, user_id)
        finally:
            with suppress(SyncError), _explained(self):
                config.server.common.db.logout()


@dataclass(frozen=True)
class Session:
    login: Login
    config: XmlrpcConfig
    user_id: int

    def call(self, model: str, method: str, *arguments: object, **context: object) -> Any:
        with _explained(self.login):
            return getattr(self.config.get_proxy(model), method)(*arguments, {**self.config.context, **context})

    def find(self, model: str, domain: list[Any], fields: list[str]) -> list[Record]:
        """All records that match, inactive ones too. Pages go by id, so a change meanwhile makes none skip another."""
        records: list[Record] = []
        while True:
            rest = [*domain, ("id", ">", records[-1]["id"] if records else 0)]
            page = self.call(model, "search_read", rest, 0, RECORDS_A_CALL, [("id", "ASC")], fields, active_test=False)
            records += page
            if len(page) < RECORDS_A_CALL:
                return records

    def find_by(self, model: str, name: str, values: list[Any], fields: list[str], *more: Any) -> list[Record]:
        """The records whose field `name` has one of these values, however many there are."""
        parts = (values[first : first + RECORDS_A_CALL] for first in range(0, len(values), RECORDS_A_CALL))
        return [record for part in parts for record in self.find(model, [(name, "in", part), *more], fields)]


def _transport(address: str, *headers: tuple[str, str]) -> xmlrpc.client.Transport:
    """The standard one waits for ever for a server that has hung."""
    base: Any = xmlrpc.client.SafeTransport if urlsplit(address).scheme == "https" else xmlrpc.client.Transport

    class Impatient(base):
        def make_connection(self, host: str) -> HTTPConnection:
            connection = super().make_connection(host)
            connection.timeout = TIMEOUT_SECONDS
            return connection

    return Impatient(use_builtin_types=True, headers=headers)


@contextmanager
def _explained(login: Login) -> Iterator[None]:
    try:
        yield
    except xmlrpc.client.Fault as fault:
        raise TrytonRefusal(f"Tryton says: {' '.join(fault.faultString.split()).removesuffix(' -')}") from None
    except xmlrpc.client.ProtocolError as error:
        raise SyncError(f"Tryton at {login.url} answered {error.errcode} {error.errmsg}.") from None
    except (OSError, HTTPException, EOFError) as error:
        raise SyncError(f"Tryton does not answer at {login.url}: {error}") from None
    except (ExpatError, xmlrpc.client.ResponseError, ValueError) as error:
        raise SyncError(f"The answer from {login.url} cannot be read: {error}") from None
