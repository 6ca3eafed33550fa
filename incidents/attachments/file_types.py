"""Detects a file's type from its content, and gives the file a safe name that fits the type."""

import codecs
import re
from pathlib import Path, PurePosixPath

import filetype
from django.utils.translation import gettext as _

from typed_values import Refused
from typed_values.text import printable

NAME_LIMIT = 100
# The pictures that are converted, each with the type that it is stored as.
STORED_TYPES = {
    "image/jpeg": "image/jpeg",
    "image/png": "image/png",
    "image/apng": "image/png",
    "image/webp": "image/webp",
    "image/heic": "image/jpeg",
}
# The first extension of each type is the usual one.
_EXTENSIONS = {
    "image/jpeg": (".jpg", ".jpeg", ".jpe", ".jfif"),
    "image/png": (".png",),
    "image/apng": (".png", ".apng"),
    "image/webp": (".webp",),
    "image/heic": (".heic", ".heif", ".hif"),
}
# The filetype package knows only the first of these brands.
_HEIC_BRANDS = (b"heic", b"heix", b"heim", b"heis", b"hevc", b"hevx")


def clean_name(raw: str) -> str:
    name = " ".join(printable(re.split(r"[/\\]", raw)[-1]).split()).strip(". ") or "file"
    return _within_limit(name)


def media_type_of(path: Path) -> str:
    with path.open("rb") as file:
        start = file.read(8192)
    if start[4:8] == b"ftyp" and start[8:12] in _HEIC_BRANDS:
        return "image/heic"
    if found := filetype.guess_mime(start):
        return str(found)
    return "text/plain" if _is_text(start) else "application/octet-stream"


def check_not_named_as_picture(name: str) -> None:
    """Refuses a file that is only named like a picture.

    The sender believes that it is a photo, but the reader would see nothing.
    """
    if any(_extension(name) in extensions for extensions in _EXTENSIONS.values()):
        message = _(
            "“%(name)s” is named like a picture, but is not a JPEG, PNG, WebP or HEIC picture. "
            "Choose the picture again, or correct the file's name."
        )
        raise Refused(message % {"name": name})


def name_of_picture(name: str, media_type: str) -> tuple[str, str]:
    """Returns the name to store the picture under, and a remark if its extension was wrong."""
    extension = _extension(name)
    fitting = _EXTENSIONS[STORED_TYPES[media_type]]
    stored = name
    if extension not in fitting:
        stored = _within_limit(name[: len(name) - len(extension)] + fitting[0])
    if not extension or extension in _EXTENSIONS[media_type]:
        return stored, ""
    message = _("“%(name)s” is a picture with the wrong extension. It is now named “%(new)s”.")
    return stored, message % {"name": name, "new": stored}


def _extension(name: str) -> str:
    suffix = PurePosixPath(name).suffix.lower()
    return suffix if re.fullmatch(r"\.[a-z][a-z0-9]{0,7}", suffix) else ""


def _within_limit(name: str) -> str:
    if len(name) <= NAME_LIMIT:
        return name
    extension = _extension(name)
    return name[: NAME_LIMIT - len(extension) - 1] + "…" + extension


def _is_text(start: bytes) -> bool:
    try:
        # The last letter may be cut in two.
        codecs.getincrementaldecoder("utf-8")().decode(start)
    except UnicodeDecodeError:
        return False
    return b"\0" not in start
