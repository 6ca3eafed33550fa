from django.urls import path

from exchange.views import formats, webhooks
from incidents.converters import REPORT

app_name = "exchange"

urlpatterns = [
    path("incidents/from-file/", formats.start_from_file, name="from_file"),
    path(REPORT + "cap/", formats.cap, name="cap"),
    path(REPORT + "methane/", formats.methane, name="methane"),
    path("webhooks/", webhooks.webhook_list, name="webhooks"),
    path("webhooks/<int:pk>/test/", webhooks.send_test, name="test_webhook"),
    path("webhooks/<int:pk>/remove/", webhooks.remove, name="remove_webhook"),
]
