"""Runs the PDF printer for `serve`. Its argument is the file descriptor of a listening socket."""

import gc
import logging
import signal
import socket
import sys
from contextlib import suppress

from cwa_reports.garbage import collect_less_often
from cwa_reports.stack import with_room
from incidents.sheet.printer import answer_jobs

if __name__ == "__main__":
    # Ctrl+C reaches every process. The printer ignores it, because the others may still need a PDF.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    # The warnings of these libraries quote the report's text.
    for name in ("weasyprint", "fontTools"):
        logging.getLogger(name).setLevel(logging.ERROR)
    # This import fails without Pango. Each job then fails too, and reports the error.
    with suppress(ImportError, OSError):
        import weasyprint  # noqa: F401
    gc.freeze()
    collect_less_often()
    with_room(answer_jobs, socket.socket(fileno=int(sys.argv[1])))
