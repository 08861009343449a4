"""Structured logs: one line an event, carrying the ids of the request and the run that it belongs to."""

import json
import logging
import re
from datetime import UTC, datetime
from typing import Any

from scheduler.log_context import current_fields
from solvers.formats.printing import printable

# We log no secret ourselves, but a library's error may quote an address or a header.
SECRETS = re.compile(
    r"(?P<address>://[^/\s:@]*:)[^/\s]+(?=@)|(?P<header>\bBearer\s+)[\w.~+/=-]+"
    r"|(?P<pair>\b\w*(?:password|secret|token|key)=)[^\s&]+",
    re.IGNORECASE,
)


def redact(text: str) -> str:
    return SECRETS.sub(lambda found: f"{found['address'] or found['header'] or found['pair']}***", text)


class JsonFormatter(logging.Formatter):
    """A caller adds fields of its own with `extra={"fields": {...}}`."""

    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "message": redact(record.getMessage()),
            **current_fields(),
            **getattr(record, "fields", {}),
        }
        if record.exc_info:
            line["exception"] = redact(self.formatException(record.exc_info))
        return self.render(line)

    def render(self, line: dict[str, Any]) -> str:
        return json.dumps(line, default=str)


class TextFormatter(JsonFormatter):
    """The same fields, for a person at a terminal."""

    def render(self, line: dict[str, Any]) -> str:
        time, level, _, message = (line.pop(key) for key in ("time", "level", "logger", "message"))
        exception = line.pop("exception", "")
        fields = " ".join(f"{key}={value}" for key, value in line.items())
        text = printable(f"{message}  {fields}")
        return f"{time[11:19]} {level:7} {text}\n{exception}".rstrip()


def logging_settings(*, style: str, level: str) -> dict[str, Any]:
    quieter = dict.fromkeys(["procrastinate", "axes", "numba"], "WARNING")  # They narrate every job, login or pass.
    quieter |= dict.fromkeys(["django.request", "psycopg.pool"], "ERROR")  # They repeat a line of our own.
    return {
        "version": 1,
        "disable_existing_loggers": False,
        "formatters": {"line": {"()": JsonFormatter if style == "json" else TextFormatter}},
        "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "line"}},
        "root": {"handlers": ["stderr"], "level": level.upper()},
        "loggers": {"django": {"handlers": []}, **{name: {"level": least} for name, least in quieter.items()}},
    }
