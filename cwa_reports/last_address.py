"""Keeps the address that `serve` last used, so that links from other commands and from a separate worker lead there."""

import re
from contextlib import suppress
from pathlib import Path

_FILE_NAME = "last-address"
_DEFAULT = "http://127.0.0.1:8000"


def remember_address(data_folder: Path, address: str) -> None:
    # The server must also start on a full disk.
    with suppress(OSError):
        (data_folder / _FILE_NAME).write_text(f"{address}\n", encoding="utf-8")


def last_address(data_folder: Path) -> str:
    try:
        text = (data_folder / _FILE_NAME).read_text(encoding="utf-8")
    except (OSError, UnicodeError):
        return _DEFAULT
    # The line break shows that the file was written whole.
    if not re.fullmatch(r"https?://\S+\n", text):
        return _DEFAULT
    return text.strip()
