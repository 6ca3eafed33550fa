"""One process that makes the PDFs for all the others, so that only one holds the PDF engine in memory.

`serve` starts it, and gives the others its address. A process that was started in another way makes its own PDFs.
"""

import gc
import logging
import os
import pickle
import resource
import socket
import sys
import traceback
from contextlib import suppress

from incidents.sheet.engine import Job, make_pdf

logger = logging.getLogger(__name__)

# It names a socket in a folder that only this user can open. So its messages can be trusted, and are pickles.
ADDRESS_VARIABLE = "PDF_PRINTER_SOCKET"
# A very long document leaves the process large. It then ends, and `serve` starts a new one.
MOST_MEGABYTES = 400
# The PDF engine loses about 70 kB with each sheet, so the process also ends after this many jobs.
MOST_JOBS = 200
PATIENCE_SECONDS = 60


class PrinterFailed(Exception):
    pass


def print_job(job: Job) -> bytes | None:
    """Makes the PDF in the printer process, or in this process if no printer answers.

    Returns None if the PDF must fit one page and does not.
    """
    address = os.environ.get(ADDRESS_VARIABLE)
    if not address:
        return make_pdf(job)
    try:
        answer = _ask_printer(address, job)
    except (OSError, EOFError, pickle.UnpicklingError) as error:
        # The printer has ended or hangs, or a clean-up of temporary files has removed its socket.
        logger.warning(
            "The PDF printer did not answer (%s). This process makes the PDF.", type(error).__name__
        )
        return make_pdf(job)
    if isinstance(answer, PrinterFailed):
        raise answer
    return answer


def _ask_printer(address: str, job: Job) -> bytes | PrinterFailed | None:
    with socket.socket(socket.AF_UNIX) as connection:
        connection.settimeout(PATIENCE_SECONDS)
        connection.connect(address)
        connection.sendall(pickle.dumps(job))
        with connection.makefile("rb") as stream:
            answer: bytes | PrinterFailed | None = pickle.load(stream)  # noqa: S301
    return answer


def answer_jobs(listener: socket.socket) -> None:
    """Makes the PDFs one at a time, in the order of the requests, until it is time for a new process."""
    for _job in range(MOST_JOBS):
        connection, _address = listener.accept()
        connection.settimeout(PATIENCE_SECONDS)
        # The requesting process may have ended meanwhile.
        with (
            suppress(OSError, EOFError, pickle.UnpicklingError),
            connection,
            connection.makefile("rb") as stream,
        ):
            job = pickle.load(stream)  # noqa: S301
            connection.sendall(pickle.dumps(_answer_to(job)))
        # A document's objects refer to one another, so only the garbage collector frees them.
        gc.collect()
        if _peak_megabytes() >= MOST_MEGABYTES:
            return


def _answer_to(job: Job) -> bytes | PrinterFailed | None:
    try:
        return make_pdf(job)
    except Exception as error:
        # The exception's message is not logged, because it may quote the report.
        place = "".join(traceback.format_tb(error.__traceback__))
        logger.error("A PDF failed with %s:\n%s", type(error).__name__, place)
        return PrinterFailed(type(error).__name__)


def _peak_megabytes() -> float:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    # macOS counts bytes, and Linux kilobytes.
    return peak / 1024**2 if sys.platform == "darwin" else peak / 1024
