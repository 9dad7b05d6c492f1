"""Logs as one JSON object a line, each with the ids of the work that it is about."""

import json
import logging
import re
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import UTC, datetime
from types import MappingProxyType

OUR_LOGGERS = ("api", "cluster", "gridclear")
HIDDEN = "[hidden]"
# Nothing logs a secret on purpose, but an error's text may quote a header or a database URL.
SECRETS = re.compile(
    r"""
    (?P<scheme>\b[Bb]earer\ )\S+      # any key in a header
    | \bgc_[\w-]{43}                  # a key of our making
    | (?P<user>://[^\s:/@]*:)\S+(?=@) # the password in a URL
    """,
    re.VERBOSE,
)
# What every record has. Anything else came from `extra=`, but for uvicorn's coloured copy.
STANDARD_FIELDS = {*vars(logging.makeLogRecord({})), "message", "asctime", "color_message"}

_about: ContextVar[Mapping[str, object]] = ContextVar("about", default=MappingProxyType({}))


@contextmanager
def log_context(**fields: object) -> Iterator[None]:
    """Add fields, such as `run_id`, to every line logged within the block."""
    token = _about.set({**_about.get(), **fields})
    try:
        yield
    finally:
        _about.reset(token)


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        extra = {
            name: value
            for name, value in vars(record).items()
            # Ray, once imported, adds a private field to every record.
            if name not in STANDARD_FIELDS and not name.startswith("_")
        }
        line: dict[str, object] = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "message": record.getMessage(),
            **_about.get(),
            **extra,
        }
        if record.exc_info:
            line["exception"] = self.formatException(record.exc_info)
        return json.dumps({name: _shown(value) for name, value in line.items()})


def _shown(value: object) -> object:
    if value is None or isinstance(value, int | float):
        return value
    return SECRETS.sub(rf"\g<scheme>\g<user>{HIDDEN}", str(value))


def configure_logs() -> None:
    """Send this process's logs to standard error as JSON. Other libraries give only warnings."""
    handler = logging.StreamHandler(sys.stderr)
    handler.setFormatter(JsonFormatter())
    logging.basicConfig(level=logging.WARNING, handlers=[handler], force=True)
    logging.captureWarnings(True)
    for name in OUR_LOGGERS:
        logging.getLogger(name).setLevel(logging.INFO)
