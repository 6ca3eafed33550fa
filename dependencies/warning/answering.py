from datetime import datetime

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import Person
from dependencies.models import Answer, WarningCopy
from dependencies.warning import escalating
from incidents.form.drafts import start_draft
from incidents.lifecycle import Conflict
from incidents.mailboxes import announce


@transaction.atomic
def answer_warning(
    *,
    person: Person,
    copy: WarningCopy,
    answer: str,
    until: datetime | None = None,
    now: datetime | None = None,
) -> WarningCopy:
    """A later answer replaces an earlier one. The answer that reports an incident also starts its draft.

    Raises Conflict.
    """
    warning = copy.warning
    # This also locks the copy against the worker and a colleague.
    announce([copy.organisation_id, warning.centre_id])
    copy = WarningCopy.objects.get(pk=copy.pk)
    if not copy.is_current:
        raise Conflict(_("A later message has replaced this warning. Please answer that one."))
    if answer == Answer.READ and warning.needs_answer:
        raise Conflict(_("This warning needs an answer."))
    copy.answer = answer
    copy.holding_until = until if answer == Answer.HOLDING_OUT else None
    copy.answered_by = person.name
    copy.answered_at = now or timezone.now()
    if answer == Answer.REPORTING and (copy.draft is None or copy.draft.discarded):
        link = {"linked_incident": "yes", "linked_incident_id": warning.source.incident_id}
        copy.draft = start_draft(person=person, values=link, exercise=warning.exercise)
    escalating.stop(copy)
    copy.save()
    return copy
