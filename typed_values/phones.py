import re
from collections.abc import Iterable

import phonenumbers
from django.utils.translation import gettext as _

from typed_values import Refused
from typed_values.text import parse_token


def parse_phone(raw: object, countries: Iterable[str | None] = ()) -> str:
    """The number in E.164. One without a country code is tried in each of `countries`."""
    text = re.sub(r"^\(?00", "+", re.sub(r"(?i)^(tel|phone)[.: ]*|^'", "", parse_token(raw)))
    text = text.replace("(0)", "") if text.lstrip("(").startswith("+") else text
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
    regions = [None] if international else [country for country in countries if country]
    found = {number for region in regions if (number := _read(text, region))}
    if not found and not international and len(re.sub("[^0-9]", "", text)) > 10:
        # Spreadsheets drop the plus sign.
        found = {number for number in [_read(f"+{text}", None)] if number}
    if not found:
        raise Refused(
            _("This is not a telephone number. Type it with its country code, such as +30 210 123 4567.")
        )
    if len(found) > 1:
        first, second, *_rest = sorted(found)
        raise Refused(
            _("This could be %(first)s or %(second)s. Type the one you mean.")
            % {"first": first, "second": second}
        )
    return found.pop()


def format_phone(number: str) -> str:
    """An E.164 number in groups, to be read out or dialled by hand."""
    if not number:
        return ""
    return phonenumbers.format_number(
        phonenumbers.parse(number), phonenumbers.PhoneNumberFormat.INTERNATIONAL
    )


def _read(text: str, region: str | None) -> str | None:
    try:
        number = phonenumbers.parse(text, region)
    except phonenumbers.NumberParseException:
        return None
    if number.extension:
        raise Refused(_("Type the number without its extension, and put the extension beside the name."))
    # The library would turn letters into keypad digits.
    if re.search(r"[^\W\d_]", text):
        return None
    # A full number only has to be of the right length: new ranges open before the library learns of them.
    full_length = (
        phonenumbers.is_possible_number_with_reason(number) == phonenumbers.ValidationResult.IS_POSSIBLE
    )
    if phonenumbers.is_valid_number(number) or (region is None and full_length):
        return phonenumbers.format_number(number, phonenumbers.PhoneNumberFormat.E164)
    return None
