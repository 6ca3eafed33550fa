"""Single sign-on identities were stored by `sub` alone. They now hold their issuer too."""

import hashlib
from typing import Any

from django.conf import settings
from django.db import migrations


def add_issuers(apps: Any, schema_editor: Any) -> None:
    configured: Any = settings.SOCIALACCOUNT_PROVIDERS["openid_connect"]["APPS"]
    for identity in apps.get_model("socialaccount", "SocialAccount").objects.filter(provider="sso"):
        # The ID token of the last sign-in is stored with the identity.
        issuer = identity.extra_data.get("id_token", {}).get("iss")
        if not issuer and configured:
            issuer = configured[0]["settings"]["server_url"]
        # With no issuer known, the identity matches nobody, and the person is found by email address again.
        if issuer:
            parts = [issuer.rstrip("/"), identity.uid]
            identity.uid = ":".join(hashlib.sha256(part.encode()).hexdigest() for part in parts)
            identity.save(update_fields=["uid"])


class Migration(migrations.Migration):
    dependencies = [("accounts", "0001_initial"), ("socialaccount", "0006_alter_socialaccount_extra_data")]
    operations = [migrations.RunPython(add_issuers)]
