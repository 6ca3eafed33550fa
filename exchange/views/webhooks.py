from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST

from accounts.guards import for_officers_and_reviewers
from accounts.models import Person
from exchange.delivery.outbox import queue_test
from exchange.forms import WebhookForm
from exchange.models import Webhook
from exchange.subscriptions import save_webhook

WEBHOOK_LIMIT = 5
DELIVERIES_SHOWN = 5


@require_http_methods(["GET", "POST"])
@for_officers_and_reviewers
def webhook_list(request: HttpRequest, person: Person) -> HttpResponse:
    active = person.employer.webhooks.filter(is_active=True).order_by("pk")
    form = WebhookForm(
        request.POST if request.method == "POST" else None, instance=Webhook(organisation=person.employer)
    )
    if form.is_bound and len(active) >= WEBHOOK_LIMIT:
        form.add_error(None, _("An organisation can have %(limit)s webhooks.") % {"limit": WEBHOOK_LIMIT})
    if form.is_valid():
        # Adding an address again switches it on or changes its setting, and makes no second webhook.
        listed = person.employer.webhooks.exclude(is_active=False, off_reason="")
        webhook = listed.filter(url=form.instance.url).first() or form.instance
        webhook.is_active = True
        webhook.takes_exercises = form.instance.takes_exercises
        save_webhook(webhook, actor=person)
        return redirect("exchange:webhooks")
    webhooks = [(webhook, webhook.deliveries.order_by("-pk")[:DELIVERIES_SHOWN]) for webhook in active]
    switched_off = person.employer.webhooks.exclude(off_reason="").order_by("pk")
    return render(
        request, "exchange/webhooks.html", {"form": form, "webhooks": webhooks, "switched_off": switched_off}
    )


@require_POST
@for_officers_and_reviewers
@transaction.atomic
def send_test(request: HttpRequest, person: Person, pk: int) -> HttpResponse:
    queue_test(get_object_or_404(person.employer.webhooks, pk=pk, is_active=True))
    return redirect("exchange:webhooks")


@require_POST
@for_officers_and_reviewers
def remove(request: HttpRequest, person: Person, pk: int) -> HttpResponse:
    webhook = get_object_or_404(person.employer.webhooks, pk=pk)
    webhook.is_active = False
    webhook.off_reason = ""
    save_webhook(webhook, actor=person)
    messages.success(request, _("Removed %(webhook)s.") % {"webhook": webhook})
    return redirect("exchange:webhooks")
