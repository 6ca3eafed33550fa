"""Runs convert_picture.py. Web processes load no picture library, and survive a decoder that crashes."""

import subprocess
import sys
import threading
from pathlib import Path

from django.utils.translation import gettext as _

from typed_values import Refused

SECONDS_LIMIT = 60
# These exit statuses are copied from convert_picture.py, which must not be imported here.
_DAMAGED, _TOO_MANY_PIXELS = 3, 4
_PROGRAM = Path(__file__).with_name("convert_picture.py")
_one_at_a_time = threading.Lock()


def convert(source: Path, folder: Path, name: str) -> None:
    """Writes a file for each `Copy` into the folder. Raises Refused, with a message that has the `name`."""
    command = [sys.executable, "-P", str(_PROGRAM), str(source), str(folder)]
    with _one_at_a_time:
        try:
            status = subprocess.run(command, capture_output=True, timeout=SECONDS_LIMIT).returncode  # noqa: S603
        except subprocess.TimeoutExpired:
            status = _TOO_MANY_PIXELS
    if status == 0:
        return
    if status == _TOO_MANY_PIXELS:
        message = _("“%(name)s” is over 70 megapixels, or over 16,000 pixels long. Send a smaller picture.")
        raise Refused(message % {"name": name})
    # A negative status means that a decoder crashed on the file.
    if status == _DAMAGED or status < 0:
        raise Refused(_("“%(name)s” is a damaged picture. Take or save it again.") % {"name": name})
    # This is a fault of the server, such as a full disk. The browser keeps the file and tries again.
    raise OSError(f"The picture converter ended with status {status}.")
