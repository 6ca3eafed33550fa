"""Runs the PDF printer for `serve`. Its argument is the number of a listening socket."""

import gc
import logging
import signal
import socket
import sys
from contextlib import suppress

from cwa_reports.stack import with_room
from incidents.sheet.printer import answer_jobs

if __name__ == "__main__":
    # Ctrl+C reaches every process. This one must outlast the others, which may still need a PDF.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    # Their warnings quote the text being laid out.
    for name in ("weasyprint", "fontTools"):
        logging.getLogger(name).setLevel(logging.ERROR)
    # Without Pango this fails. Each job then fails too, and says so.
    with suppress(ImportError, OSError):
        import weasyprint  # noqa: F401
    gc.freeze()
    gc.set_threshold(50_000)
    with_room(answer_jobs, socket.socket(fileno=int(sys.argv[1])))
