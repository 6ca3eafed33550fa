"""Once a year an operator is asked whether its dependencies and shared sites are still right."""

from datetime import timedelta
from typing import Any

from django.conf import settings
from django.core.cache import caches
from django.db import transaction
from django.db.models import Q, QuerySet
from django.urls import reverse
from django.utils import timezone, translation
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from accounts import audit
from accounts.models import Action, Organisation, Person, Site
from dependencies.models import Confirmation, Dependency
from exchange.delivery.outbox import queue_notice

YEAR = timedelta(days=365)
SECONDS_BETWEEN_LOOKS = 3600
_CONFIRMED = gettext_noop("confirmed as they are")


def due_confirmations() -> QuerySet[Confirmation]:
    old = Confirmation.objects.filter(confirmed_at__lt=timezone.now() - YEAR)
    return old.filter(organisation__in=_with_something_recorded())


@transaction.atomic
def confirm(*, person: Person) -> None:
    values = {"confirmed_at": timezone.now(), "was_reminded": False}
    Confirmation.objects.update_or_create(organisation=person.employer, defaults=values)
    audit.record(Action.DEPENDENCIES_CHANGED, person, person.employer.code, details=_CONFIRMED)


def remind_hourly(**kwargs: Any) -> None:
    if caches["process"].add("dependencies-looked-at", True, SECONDS_BETWEEN_LOOKS):
        send_reminders()


def send_reminders() -> None:
    # An operator that has only shared a site is also asked a year later.
    new = _with_something_recorded().exclude(pk__in=Confirmation.objects.values("pk"))
    if codes := list(new.values_list("pk", flat=True)):
        Confirmation.objects.bulk_create([Confirmation(pk=code) for code in codes], ignore_conflicts=True)
    for confirmation in due_confirmations().filter(was_reminded=False).select_related("organisation"):
        _remind(confirmation.organisation)


@transaction.atomic
def _remind(organisation: Organisation) -> None:
    claimed = Confirmation.objects.filter(pk=organisation.pk, was_reminded=False).update(was_reminded=True)
    if not claimed:
        return  # Another worker sent the reminder.
    with translation.override(organisation.duty_language):
        question = _(
            "Are your dependencies and shared sites still right? They were last confirmed over a year ago."
        )
        subject = f"{organisation.code}: " + _("please confirm your dependencies")
    link = settings.CWA_ADDRESS + reverse("dependencies:list")
    queue_notice(organisation, subject=subject, body=f"{question}\n\n{link}\n")


def _with_something_recorded() -> QuerySet[Organisation]:
    sharing = Site.objects.filter(shared=True).values("organisation")
    return Organisation.objects.filter(
        Q(pk__in=Dependency.objects.values("organisation")) | Q(pk__in=sharing)
    )
