"""Reads and stores a ladder: the steps in which an organisation wants to be alerted.

A step's `to` lists telephone numbers, email addresses, "on-call" and colleagues. A colleague is stored as
"colleague:" and the person's key. The pages and the API use the person's email address in place of the key.
"""

from collections.abc import Mapping
from datetime import datetime
from typing import Any

from django.db import transaction
from django.db.models.functions import Least
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts import audit
from accounts.models import Action, Organisation, Person
from compiled_queries import first_where
from coordination.models import Chase, Ladder
from incidents.mailboxes import announce, lock_operator
from typed_values import Refused
from typed_values.phones import parse_phone
from typed_values.text import parse_email, parse_line, quoted, squash
from vocabularies.languages import labelled

ON_CALL = "on-call"
COLLEAGUE = "colleague:"
MOST_STEPS = 10
MOST_IN_STEP = 10
# Both are in seconds.
LEAST_REPEAT = 60
DAY = 24 * 3600

Step = dict[str, Any]


def ladder_of(organisation: Organisation | str) -> Ladder:
    """Returns the organisation's ladder, or an unsaved ladder with the defaults if it has none."""
    code = organisation if isinstance(organisation, str) else organisation.code
    return first_where(Ladder, pk=code) or Ladder(organisation_id=code)


def as_json(ladder: Ladder) -> dict[str, Any]:
    addresses = {f"{COLLEAGUE}{person.pk}": f"{COLLEAGUE}{person.email}" for person in colleagues_in(ladder)}
    steps = []
    for step in ladder.steps:
        # A colleague who has left gets no alerts, and so is not shown.
        present = [entry for entry in step["to"] if entry in addresses or not entry.startswith(COLLEAGUE)]
        steps.append(
            {"after_seconds": step["after_seconds"], "to": [addresses.get(entry, entry) for entry in present]}
        )
    return {
        "steps": steps,
        "repeat_seconds": ladder.repeat_seconds,
        "all_reports": ladder.all_reports,
        "receipts": ladder.receipts,
    }


def colleagues_in(ladder: Ladder) -> list[Person]:
    keys = []
    for step in ladder.steps:
        for entry in step["to"]:
            if entry.startswith(COLLEAGUE):
                keys.append(int(entry.removeprefix(COLLEAGUE)))
    if not keys:
        return []
    return list(Person.objects.filter(pk__in=keys, organisation=ladder.organisation_id, is_active=True))


def parse_steps(raw: object, organisation: Organisation) -> list[Step]:
    if not isinstance(raw, list) or len(raw) > MOST_STEPS:
        raise Refused(_("Give a list of up to %(limit)s steps.") % {"limit": MOST_STEPS})
    steps: list[Step] = []
    for number, item in enumerate(raw, start=1):
        try:
            step = parse_step(item, organisation)
            if steps and step["after_seconds"] < steps[-1]["after_seconds"]:
                raise Refused(
                    _("It comes sooner than the step before it. Each delay counts from the report's arrival.")
                )
        except Refused as refusal:
            raise Refused(labelled(_("Step %(number)s") % {"number": number}, refusal)) from None
        steps.append(step)
    return steps


def parse_step(raw: object, organisation: Organisation) -> Step:
    if not isinstance(raw, dict) or set(raw) != {"after_seconds", "to"} or not isinstance(raw["to"], list):
        raise Refused(_("Give after_seconds and a list to."))
    if not 0 < len(raw["to"]) <= MOST_IN_STEP:
        raise Refused(_("Name from 1 to %(limit)s people, numbers or addresses.") % {"limit": MOST_IN_STEP})
    entries = [parse_entry(entry, organisation) for entry in raw["to"]]
    return {"after_seconds": parse_seconds(raw["after_seconds"]), "to": list(dict.fromkeys(entries))}


def parse_seconds(raw: object, least: int = 0) -> int:
    if isinstance(raw, bool) or not isinstance(raw, int) or not least <= raw <= DAY:
        raise Refused(
            _("Give a whole number of seconds from %(least)s to 86400, which is a day.") % {"least": least}
        )
    return raw


def parse_entry(raw: object, organisation: Organisation) -> str:
    text = parse_line(raw)
    try:
        if squash(text) == "oncall":
            return ON_CALL
        if text.startswith(COLLEAGUE):
            email = text.removeprefix(COLLEAGUE).strip().lower()
            colleague = organisation.people.filter(email=email, is_active=True).first()
            if colleague is None:
                raise Refused(_("Nobody in your organisation has this address."))
            return f"{COLLEAGUE}{colleague.pk}"
        return parse_email(text) if "@" in text else parse_phone(text, [organisation.country])
    except Refused as refusal:
        raise Refused(labelled(quoted(text), refusal)) from None


@transaction.atomic
def save_ladder(*, person: Person, values: Mapping[str, Any]) -> Ladder:
    """Changes the fields that are in `values`.

    A ladder decides who hears of reports, so the organisation is told of every change.
    """
    code = person.employer.code
    lock_operator(code)
    ladder = ladder_of(code)
    before = _in_words(ladder)
    old_steps = ladder.steps
    for name, value in values.items():
        setattr(ladder, name, value)
    ladder.save()
    if changes := audit.differences(before, _in_words(ladder)):
        audit.tell_of_access_change(
            [code], audit.record(Action.ORGANISATION_CHANGED, person, code, changes=changes)
        )
        announce([code])
        transaction.on_commit(lambda: _apply_to_chases(code, old_steps, ladder.steps), robust=True)
    return ladder


def _apply_to_chases(code: str, old_steps: list[Step], steps: list[Step]) -> None:
    """Makes the worker check each running chase again.

    The first step whose contacts have changed, and every step after it, counts as not sent yet.
    """
    unchanged = 0
    for old, new in zip(old_steps, steps, strict=False):
        if old["to"] != new["to"]:
            break
        unchanged += 1
    changes: dict[str, Any] = {"due_at": timezone.now()}
    if steps != old_steps:
        changes["steps_done"] = Least("steps_done", unchanged)
    running = Chase.objects.filter(organisation=code, due_at__isnull=False)
    for operator in set(running.values_list("known__operator", flat=True)):
        with transaction.atomic():
            lock_operator(operator)
            running.filter(known__operator=operator).update(**changes)


@transaction.atomic
def set_on_call(*, person: Person, until: datetime | None) -> None:
    """Puts the person on call until the given time. With None, ends the duty if this person holds it."""
    code = person.employer.code
    lock_operator(code)
    ladder = ladder_of(code)
    before = on_call_in(ladder)
    if until is None and before != person:
        return
    ladder.on_call = person if until else None
    ladder.on_call_until = until
    ladder.save()
    old_text = before.email if before else ""
    new_text = f"{person.email} ({until:%Y-%m-%d %H:%M %Z})" if until else ""
    audit.record(Action.ORGANISATION_CHANGED, person, code, changes={"on_call": [old_text, new_text]})
    announce([code])


def on_call_in(ladder: Ladder) -> Person | None:
    """Returns the person on call, or None if the duty has ended or that person has left."""
    if ladder.on_call_until is None or ladder.on_call_until <= timezone.now():
        return None
    person = ladder.on_call
    if person and person.is_active and person.organisation_id == ladder.organisation_id:
        return person
    return None


def names_on_call(ladder: Ladder) -> bool:
    return any(ON_CALL in step["to"] for step in ladder.steps)


def _in_words(ladder: Ladder) -> dict[str, str]:
    shown = as_json(ladder)
    steps = [f"{step['after_seconds']} s: {', '.join(step['to'])}" for step in shown["steps"]]
    return {
        "escalation": " | ".join(steps),
        "repeat_seconds": str(ladder.repeat_seconds),
        "all_reports": "yes" if ladder.all_reports else "no",
        "receipts": "yes" if ladder.receipts else "no",
    }
