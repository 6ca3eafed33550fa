from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class ExchangeConfig(AppConfig):
    name = "exchange"
    verbose_name = _("Email and webhooks")

    def ready(self) -> None:
        from accounts.signals import admin_right_removed, mail_requested, person_left
        from exchange.delivery.outbox import queue_filed_report, queue_forwarded_report, queue_notice
        from exchange.subscriptions import check_webhooks_of, suspend_webhooks_of
        from incidents.signals import report_filed, report_forwarded

        report_filed.connect(queue_filed_report)
        report_forwarded.connect(queue_forwarded_report)
        mail_requested.connect(queue_notice)
        person_left.connect(suspend_webhooks_of)
        admin_right_removed.connect(check_webhooks_of)
