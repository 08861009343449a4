"""Examples for the OpenAPI schema, by the name of their component."""

from typing import Any

EXAMPLES: dict[str, Any] = {}
