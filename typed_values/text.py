import codecs
import json
import re
import unicodedata

from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.utils.translation import gettext as _

from typed_values import Refused

LINE_LIMIT = 300
NARRATIVE_LIMIT = 20_000
FILE_LIMIT = 5 * 1024 * 1024

_LINE_BREAK = re.compile("\r\n|[\r\x0b\x0c\x85\u2028\u2029]")
# Control characters, and invisible ones that could disguise or reorder what a reader sees.
_UNPRINTABLE = re.compile(
    "[\x00-\x08\x0e-\x1f\x7f-\x9f\u00ad\u200b\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufeff\ufffe\uffff]"
)
# Letters whose stroke or ligature Unicode does not treat as an accent.
_PLAIN_LETTERS = str.maketrans({"ł": "l", "ø": "o", "đ": "d", "ħ": "h", "ı": "i", "æ": "ae", "œ": "oe"})
_DASHES = str.maketrans(dict.fromkeys("‐‑‒–—−", "-"))


def printable(text: str) -> str:
    """The text with uniform line breaks and no control characters."""
    return unicodedata.normalize("NFC", _UNPRINTABLE.sub("", _LINE_BREAK.sub("\n", text)))


def fold(text: str) -> str:
    """The text without case or accents, for comparing and searching."""
    if text.isascii():
        return text.lower()
    letters = (c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return "".join(letters).casefold().translate(_PLAIN_LETTERS)


def squash(text: str) -> str:
    """Returns only the folded letters and digits, so that a comparison also ignores spacing and punctuation."""
    return "".join(c for c in fold(text) if c.isalnum())


def is_blank(raw: object) -> bool:
    return raw is None or raw == [] or (isinstance(raw, str) and not printable(raw).strip())


def quoted(raw: object) -> str:
    """Quotes the start of a faulty value, which is enough to recognise it in a message."""
    text = " ".join(printable(str(raw)[:200]).split())
    return f"“{text[:60]}…”" if len(text) > 60 else f"“{text}”"


def could_be(first: object, second: object) -> Refused:
    message = _("This could be %(first)s or %(second)s. Type the one you mean.")
    return Refused(message % {"first": first, "second": second})


def as_text(raw: object) -> str:
    if isinstance(raw, bool) or not isinstance(raw, str | int | float):
        raise Refused(_("Give this as text."))
    return printable(str(raw)).strip()


def parse_line(raw: object) -> str:
    return _within(" ".join(as_text(raw).split()), LINE_LIMIT)


def parse_narrative(raw: object) -> str:
    return _within(as_text(raw), NARRATIVE_LIMIT)


def parse_token(raw: object) -> str:
    """Reads a short value such as a number or a date, and makes its dashes and spaces uniform."""
    return parse_line(raw).translate(_DASHES)


def parse_email(raw: object) -> str:
    text = parse_line(raw)
    if pasted := re.fullmatch(r"[^<>]*<([^<>]+)>", text):
        text = pasted[1]
    text = re.sub(r"(?i)^mailto:", "", text).strip(" .,;")
    try:
        validate_email(text)
    except ValidationError:
        raise Refused(_("Type one email address, such as duty@example.org.")) from None
    name, _at, domain = text.rpartition("@")
    return f"{name}@{domain.lower()}"


def split_list(raw: object) -> list[str]:
    """The items of a JSON list, or of text divided by commas, semicolons or lines."""
    items = raw if isinstance(raw, list) else re.split(r"[,;|\n]", parse_narrative(raw))
    return [parse_line(item) for item in items if not is_blank(item)]


def decode_unicode(content: bytes) -> str:
    """Reads UTF-8, or the UTF-16 that Windows calls Unicode. Raises UnicodeDecodeError for anything else."""
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16")
    if content[1:2] == b"\0":
        return content.decode("utf-16-le")
    if content[:1] == b"\0":
        return content.decode("utf-16-be")
    return content.decode("utf-8-sig")


def is_binary(text: str) -> bool:
    """Whether a decoded file is binary data. Such a file is never quoted in a message."""
    start = text[:2000].rstrip("\0\x1a")
    controls = len(re.findall("[\0-\x08\x0e-\x1f]", start))
    # Bytes that were wrongly read as UTF-16 come out as letters of all scripts.
    foreign = len(re.findall("[\u3400-\uffff]", start))
    return text.startswith("%PDF") or controls > len(start) / 100 + 1 or foreign > len(start) / 2


def parse_json(text: str) -> object:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        message = _(
            "This JSON is broken at line %(line)s, column %(column)s. Copy or export it again, whole."
        )
        raise Refused(message % {"line": error.lineno, "column": error.colno}) from None
    except (RecursionError, ValueError):
        raise Refused(_("This JSON is nested too deeply or holds an impossible number.")) from None


def parse_json_file(content: bytes) -> object:
    if len(content) > FILE_LIMIT:
        raise Refused(_("This file is over 5 MB."))
    try:
        return parse_json(decode_unicode(content))
    except UnicodeDecodeError:
        raise Refused(_("This JSON is not UTF-8 text. Export it again.")) from None


def _within(text: str, limit: int) -> str:
    if len(text) > limit:
        raise Refused(
            _("Shorten this to %(limit)s characters. It has %(length)s.")
            % {"limit": f"{limit:,}", "length": f"{len(text):,}"}
        )
    return text
