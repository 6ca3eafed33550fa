from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class AccountsConfig(AppConfig):
    name = "accounts"
    verbose_name = _("Organisations and people")

    def ready(self) -> None:
        from accounts import activity
        from accounts.append_only import keep_append_only
        from accounts.models import AuditEntry

        activity.connect()
        keep_append_only(AuditEntry)
