"""Refuses to serve other people with settings that are unsafe, and says how to mend each."""

import os
from collections.abc import Iterator

from django.conf import settings
from django.core.checks.security.base import SECRET_KEY_MIN_LENGTH, check_secret_key

from scheduler.runtime.errors import StartupError
from scheduler.runtime.home import MISSING_KEY, NEW_KEY


def require_safe_settings(*, allow_http: bool) -> None:
    if faults := list(_faults(allow_http)):
        raise StartupError("\n- ".join(["Petrishop will not start with these settings:", *faults]))


def _faults(allow_http: bool) -> Iterator[str]:
    if settings.DEBUG:
        yield "PETRISHOP_DEBUG shows the code and settings to visitors. Unset it."
    if not os.environ.get("PETRISHOP_URL"):
        yield "PETRISHOP_URL is not set. Set it to the address that people open, such as https://plan.example.com."
    elif not (allow_http or settings.SESSION_COOKIE_SECURE):
        yield (
            "PETRISHOP_URL is not https, so passwords would travel in the clear. Put a TLS proxy in front, "
            "or pass --allow-http on a network that you trust."
        )
    if "*" in settings.ALLOWED_HOSTS:
        yield "PETRISHOP_ALLOWED_HOSTS has *, which accepts forged host names. List the names instead."
    if os.environ.get("DATABASE_URL") and not os.environ.get("PETRISHOP_SECRET_KEY"):
        yield MISSING_KEY
    elif check_secret_key(None):
        yield f"PETRISHOP_SECRET_KEY needs {SECRET_KEY_MIN_LENGTH} random characters. {NEW_KEY}"
