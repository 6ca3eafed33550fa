from django.utils.translation import gettext as _

from typed_values import Refused
from typed_values.text import parse_line, squash

_ANSWERS = {
    **dict.fromkeys(("true", "yes", "y", "on", "1"), True),
    **dict.fromkeys(("false", "no", "n", "off", "0"), False),
}


def parse_boolean(raw: object) -> bool:
    if isinstance(raw, bool):
        return raw
    answers = {squash(_("Yes")): True, squash(_("No")): False} | _ANSWERS
    answer = answers.get(squash(parse_line(raw)))
    if answer is None:
        raise Refused(_("Answer yes or no (true or false)."))
    return answer
