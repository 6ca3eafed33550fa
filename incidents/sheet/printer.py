"""One process that makes the PDFs for all the others, so that only one holds the PDF engine in memory.

`serve` starts it, and gives the others its address. A process that was started in another way makes its own PDFs.
"""

import gc
import logging
import os
import resource
import socket
import sys
import traceback
from contextlib import suppress
from multiprocessing.connection import Client, Connection

from incidents.sheet.engine import Job, make_pdf

logger = logging.getLogger(__name__)

# It names a socket in a folder that only this user can open.
ADDRESS_VARIABLE = "PDF_PRINTER_SOCKET"
# A very long document leaves the process large. It then ends, and `serve` starts a new one.
MOST_MEGABYTES = 400


class PrinterFailed(Exception):
    pass


def print_job(job: Job) -> bytes | None:
    """Makes the PDF in the printer process, or in this process if there is no printer.

    Returns None if the PDF must fit one page and does not.
    """
    address = os.environ.get(ADDRESS_VARIABLE)
    if not address:
        return make_pdf(job)
    try:
        connection = Client(address, "AF_UNIX")
    except OSError:
        # For example, a clean-up of temporary files has removed the socket.
        return make_pdf(job)
    with connection:
        connection.send(job)
        answer: bytes | PrinterFailed | None = connection.recv()
    if isinstance(answer, PrinterFailed):
        raise answer
    return answer


def answer_jobs(listener: socket.socket) -> None:
    """Makes the PDFs one at a time, in the order of the requests, until this process has grown too large."""
    while _peak_megabytes() < MOST_MEGABYTES:
        client_socket, _address = listener.accept()
        # The requesting process may have ended meanwhile.
        with suppress(EOFError, OSError), Connection(client_socket.detach()) as connection:
            connection.send(_answer_to(connection.recv()))
        # A document's objects refer to one another, so only the garbage collector frees them.
        gc.collect()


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
