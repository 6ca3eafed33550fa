import re
from collections.abc import Iterable, Sequence
from contextlib import suppress

import phonenumbers
from django.utils.translation import gettext as _

from typed_values import Refused
from typed_values.text import could_be, parse_token


def parse_phone(raw: object, countries: Iterable[str | None] = ()) -> str:
    """Returns the number in E.164. A number without a country code is tried in each of `countries`."""
    # Remove a label in any language, as in "Tel.: 210…" or "210… (mobile)", and a spreadsheet's apostrophe.
    text = re.sub(r"^[^\W\d_]+(?:[-. ]+[^\W\d_]+)?[.: ]*(?=[0-9+(])|^'| \([^0-9()]+\)$", "", parse_token(raw))
    text = re.sub(r" ?\(24 ?(/7|h)\)$", "", text)
    text = re.sub(r"^\(?00", "+", text)
    # A spreadsheet may have written the number as 3.02101234567E+11.
    if re.fullmatch(r"[0-9][.,][0-9]+E\+?[0-9]+", text, re.IGNORECASE):
        digits, _e, exponent = re.sub("[.,+]", "", text.upper()).partition("E")
        if len(digits) != int(exponent) + 1:
            raise Refused(
                _(
                    "A spreadsheet has rounded this number, and its last digits are lost. "
                    "Format the column as text and type it again, or use the XLSX file."
                )
            )
        text = digits
    text = re.sub(r"^([0-9]{7,})[.,]0+$", r"\1", text)
    international = text.lstrip("(").startswith("+")
    regions: list[str | None] = [None]
    if not international:
        regions = [country for country in countries if country]
    if _holds_two_numbers(text, regions):
        raise Refused(_("This looks like two numbers. Type the one on which you can be reached."))
    found = set()
    for region in regions:
        number = _read(text, region)
        if number:
            found.add(number)
    if not international and _digits_in(text) > 10:
        found = _with_lost_plus(text, found, regions)
    if not found:
        raise Refused(
            _("This is not a telephone number. Type it with its country code, such as +30 210 123 4567.")
        )
    if len(found) > 1:
        first, second, *_rest = sorted(found)
        raise could_be(first, second)
    return found.pop()


def format_phone(number: str) -> str:
    """Writes an E.164 number in groups, to be read out or dialled by hand."""
    if not number:
        return ""
    return phonenumbers.format_number(
        phonenumbers.parse(number), phonenumbers.PhoneNumberFormat.INTERNATIONAL
    )


def _with_lost_plus(text: str, national: set[str], regions: Sequence[str | None]) -> set[str]:
    """Also tries the number with a plus sign in front, because spreadsheets drop that sign.

    Where national numbers start with 0, a number without that 0 is not national.
    """
    if text.lstrip("(").startswith("0"):
        return national
    abroad = _read(f"+{text}", None)
    if abroad is None or (national and not _is_valid(abroad, [None])):
        return national
    if all(phonenumbers.ndd_prefix_for_region(region or "", True) for region in regions):
        return {abroad}
    return national | {abroad}


def _holds_two_numbers(text: str, regions: Sequence[str | None]) -> bool:
    """Numbers in some countries have no fixed length, so two joined together can look like one."""
    is_one = _is_valid(text, regions) or _is_valid(f"+{text}", [None])
    for gap in re.finditer(r"(?<=[0-9])[^0-9]+(?=[0-9])", text):
        first = text[: gap.start()]
        rest = text[gap.end() :]
        if re.search(r"(?i)ext|x|#", gap[0]) or not _is_valid(first, regions):
            continue
        if _digits_in(first) > 9 and _digits_in(rest) > 5:
            return True
        # A slash may also follow an area code, but then at most 7 digits come before it.
        if not is_one or _is_valid(rest, regions) or (re.search("[/,;]", gap[0]) and _digits_in(first) > 7):
            return True
    return False


def _digits_in(text: str) -> int:
    return len(re.sub("[^0-9]", "", text))


def _is_valid(text: str, regions: Sequence[str | None]) -> bool:
    numbers = []
    for region in regions:
        numbers += _parsed(text, region)
    return any(map(phonenumbers.is_valid_number, numbers))


def _parsed(text: str, region: str | None) -> list[phonenumbers.PhoneNumber]:
    """The (0) after a country code is not dialled from abroad, except in Italy. So both ways are tried."""
    numbers = []
    spellings = [text]
    if text.lstrip("(").startswith("+") and "(0)" in text:
        spellings.append(text.replace("(0)", ""))
    for spelling in spellings:
        with suppress(phonenumbers.NumberParseException):
            numbers.append(phonenumbers.parse(spelling, region))
    return numbers


def _read(text: str, region: str | None) -> str | None:
    numbers = _parsed(text, region)
    if any(number.extension for number in numbers):
        raise Refused(_("Type the number without its extension, and put the extension beside the name."))
    # The library would turn letters into keypad digits.
    if not numbers or re.search(r"[^\W\d_]", text):
        return None
    for number in numbers:
        if phonenumbers.is_valid_number(number):
            return phonenumbers.format_number(number, phonenumbers.PhoneNumberFormat.E164)
    # A full number only has to be of the right length: new ranges open before the library learns of them.
    length = phonenumbers.is_possible_number_with_reason(numbers[-1])
    if region is None and length == phonenumbers.ValidationResult.IS_POSSIBLE:
        return phonenumbers.format_number(numbers[-1], phonenumbers.PhoneNumberFormat.E164)
    return None
