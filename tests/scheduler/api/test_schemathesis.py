"""Generated requests, valid and not, get no server error and no answer that the schema does not describe.

The requests go straight into the WSGI application, inside a transaction that never commits. So a webhook with a
generated address is never seen by a worker, and the one function that sends is shut off as well.
"""

import json
import os

import pytest
import schemathesis
from django.core.signals import request_finished, request_started
from django.core.wsgi import get_wsgi_application
from django.db import close_old_connections, transaction
from hypothesis import Phase, given, seed, settings
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi import checks

from scheduler.services.webhooks import targets
from tests.scheduler.api.world import openapi, operations

EXAMPLES = int(os.environ.get("SCHEMATHESIS_EXAMPLES", "3"))
CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_headers_conformance,
    checks.response_schema_conformance,
]


@pytest.fixture(scope="module")
def schema():
    schema = schemathesis.openapi.from_dict(json.loads(json.dumps(openapi())))
    schema.app = get_wsgi_application()
    return schema


@pytest.fixture(autouse=True)
def _sealed(monkeypatch, settings):
    settings.PETRISHOP_MAX_REQUESTS_PER_MINUTE = 10**6
    monkeypatch.setattr(targets, "post", lambda *_: pytest.fail("Nothing may be sent."))
    for signal in (request_started, request_finished):
        signal.disconnect(close_old_connections)
    yield
    for signal in (request_started, request_finished):
        signal.connect(close_old_connections)


def modes(operation):
    """The path names a real record, so only a body or a query can be made invalid. PUT has the body of POST."""
    has_input = operation.example or any(parameter["in"] == "query" for parameter in operation.parameters.values())
    return ["positive", "negative"] if has_input and operation.method != "PUT" else ["positive"]


@pytest.mark.parametrize(("operation", "mode"), [(one, mode) for one in operations() for mode in modes(one)], ids=str)
def test_generated_requests(world, schema, operation, mode):
    cases = schema[operation.path][operation.method].as_strategy(
        generation_mode=schemathesis.GenerationMode(mode),
        path_parameters=world.parts(operation),
        headers={"Authorization": f"Bearer {world.admin.secret}"},
    )

    @seed(1)
    @settings(max_examples=EXAMPLES, phases=[Phase.generate])
    @given(cases)
    def run(case):
        with transaction.atomic():
            assert case.call_and_validate(checks=CHECKS).status_code not in (401, 403, 429)
            transaction.set_rollback(True)

    run()
