"""Keeps secrets and report text out of the log."""

import logging
import re
import traceback
from typing import Any

from django.core.exceptions import ImproperlyConfigured
from django.db import InterfaceError, OperationalError

from cwa_reports.request_ids import current_id

_SECRET_IN_PATH = re.compile(r"(/password/reset/key/|/first-run/)[^\s/]+")
# The messages of these exceptions describe the machine. Any other message may quote the value that caused it.
_SAFE_TO_LOG = (OSError, OperationalError, InterfaceError, ImproperlyConfigured, ImportError)


class DiscreetFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        record.exc_text = None
        record.request_id = current_id.get()
        return _SECRET_IN_PATH.sub(r"\1…", super().format(record))

    def formatException(self, ei: Any) -> str:  # noqa: N802
        chain: list[BaseException] = []
        error = ei[1]
        while error is not None and error not in chain:
            chain.append(error)
            error = error.__cause__ or error.__context__
        return "\n".join(_describe(each) for each in reversed(chain))


def _describe(error: BaseException) -> str:
    message = ""
    if isinstance(error, _SAFE_TO_LOG) and str(error):
        first_line = str(error).splitlines()[0]
        message = f": {first_line}"
    return "".join(["Traceback:\n", *traceback.format_tb(error.__traceback__), type(error).__name__, message])
