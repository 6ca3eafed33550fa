from django import forms
from django.utils.translation import gettext_lazy as _

from accounts.forms import TypedField
from exchange.delivery.addresses import parse_webhook_url, permitted_addresses
from exchange.models import Webhook


def _reachable_url(raw: object) -> str:
    """Checks the address at once, so that the person sees a mistake. For safety, each delivery checks it again."""
    url = parse_webhook_url(raw)
    permitted_addresses(url)
    return url


class WebhookForm(forms.ModelForm[Webhook]):
    url = TypedField(_reachable_url, label=_("Address"), help_text=_("Such as https://example.org/hook."))

    class Meta:
        model = Webhook
        fields = ["url", "takes_exercises"]
