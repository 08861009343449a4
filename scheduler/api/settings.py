"""Settings of Django REST framework and drf-spectacular, which the project's settings import."""

from typing import Any

REST_FRAMEWORK: dict[str, Any] = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["scheduler.api.access.BearerAuthentication"],
    "DEFAULT_PERMISSION_CLASSES": ["scheduler.api.access.HasRole", "scheduler.api.access.ReachesPlant"],
    "DEFAULT_THROTTLE_CLASSES": ["scheduler.api.access.TokenRateThrottle"],
    "DEFAULT_PARSER_CLASSES": ["scheduler.api.parsers.StrictJSONParser"],
    "DEFAULT_RENDERER_CLASSES": ["scheduler.api.renderers.JSONRenderer"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "scheduler.api.renderers.Negotiation",
    "DEFAULT_METADATA_CLASS": None,
    "DEFAULT_SCHEMA_CLASS": "scheduler.api.schema.ContractSchema",
    "EXCEPTION_HANDLER": "scheduler.api.problems.handle_exception",
}

DESCRIPTION = """\
Keep orders in step with an ERP, start runs, and read the schedule back.

- Send `Authorization: Bearer TOKEN`. A viewer reads, an operator also reports progress, a planner also writes the
  rest, and an admin also manages webhooks.
- A token may be limited to some plants. For it, the others do not exist.
- Lists are `{"next", "previous", "results"}`. Follow `next` until it is null.
- Instants are ISO 8601. One without an offset is read in the plant's time zone.
- Errors are RFC 9457 problem documents. An unknown field or query parameter is an error.
- Send an `Idempotency-Key` with a POST to make it safe to repeat, and `If-Match` with an edit to avoid overwriting
  someone else's.
"""

SPECTACULAR_SETTINGS: dict[str, Any] = {
    "TITLE": "Petrishop API",
    "DESCRIPTION": DESCRIPTION,
    "VERSION": "1",
    "OAS_VERSION": "3.1.0",
    "SORT_OPERATIONS": False,
    "POSTPROCESSING_HOOKS": ["scheduler.api.schema.add_shared_parts"],
    "SERVE_INCLUDE_SCHEMA": False,
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {"deepLinking": True, "validatorUrl": None, "defaultModelsExpandDepth": 0},
}
