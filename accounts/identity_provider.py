"""Reads who a person is from the answers of an OpenID Connect provider."""

import hashlib
from typing import Any

from allauth.socialaccount.providers.oauth2.client import OAuth2Error
from allauth.socialaccount.providers.openid_connect.provider import OpenIDConnectProvider


def identity_key(issuer: str, subject: str) -> str:
    """Combines both, because a `sub` is unique only at its issuer. They are hashed to fit the column."""
    return f"{_hashed(issuer.rstrip('/'))}:{_hashed(subject)}"


def issuer_part(key: str) -> str:
    """Returns the prefix that the keys of all identities at the same issuer share."""
    return key.partition(":")[0] + ":"


class IdentityProvider(OpenIDConnectProvider):  # type: ignore[misc]
    def extract_uid(self, data: dict[str, Any]) -> str:
        token, userinfo = data.get("id_token", {}), data.get("userinfo", {})
        subjects = {str(claims["sub"]) for claims in (token, userinfo) if claims.get("sub")}
        if len(subjects) != 1:
            raise OAuth2Error("The ID token and userinfo do not name one and the same sub.")
        return identity_key(token.get("iss") or self.app.settings["server_url"], subjects.pop())

    def extract_email_addresses(self, data: dict[str, Any]) -> Any:
        # AD FS gives nothing but `sub` in userinfo.
        if not data.get("userinfo", {}).get("email"):
            data = {"id_token": data.get("id_token", {})}
        return super().extract_email_addresses(data)


def _hashed(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()
