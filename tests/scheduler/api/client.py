"""Calling the API as an integrator does, but through Django's test client."""

import json
from urllib.parse import urlsplit

from django.test import Client

from scheduler.services.access.tokens import create_token
from tests.factories import make_user

ROOT = "/api/v1/"


class Api:
    """A path is relative to the plant `works`, or to the API's root if it begins with a slash."""

    def __init__(self, role="planner", user=None, plants=None):
        self.user = user or make_user(role)
        self.token, self.secret = create_token(user=self.user, name="erp", role=role, plants=plants)
        self.client = Client(headers={"Authorization": f"Bearer {self.secret}"})

    def call(self, method, path, body=None, *, query=None, content_type="application/json", **headers):
        """A body of bytes is sent as it is. Other keywords are headers: `if_match` is If-Match."""
        data = body if isinstance(body, bytes) else b"" if body is None else json.dumps(body)
        headers = {name.replace("_", "-"): value for name, value in headers.items()}
        return self.client.generic(method, address(path), data, content_type, headers=headers, query_params=query)

    def get(self, path, **query):
        return self.call("GET", path, query=query)

    def post(self, path, body=None, **options):
        return self.call("POST", path, body, **options)

    def patch(self, path, body, **options):
        return self.call("PATCH", path, body, **options)

    def read(self, path, **query):
        return expect(200, self.get(path, **query))

    def rows(self, path, **query):
        """Every row of a list, page after page."""
        page = self.read(path, **query)
        return page["results"] + (self.rows(page["next"]) if page["next"] else [])


def address(path):
    if path.startswith(("http://testserver/", ROOT)):
        return urlsplit(path)._replace(scheme="", netloc="").geturl()
    return ROOT + (path[1:] if path.startswith("/") else f"plants/works/{path}")


def expect(status, response):
    """The document of an answer with this status. A refusal must be a problem document."""
    assert response.status_code == status, response.content[:1000]
    if status >= 400:
        assert response["Content-Type"] == "application/problem+json"
        assert response.json()["status"] == status
        assert response.json()["detail"]
    return response.json() if response.content else None


def faults(response):
    """The places that a 400 names: a field, or (index, field)."""
    errors = expect(400, response)["errors"]
    return [(error["index"], error["field"]) if "index" in error else error["field"] for error in errors]
