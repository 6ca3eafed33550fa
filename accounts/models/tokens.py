import hashlib
import secrets
from datetime import datetime

from django.db import models
from django.utils import timezone

from accounts.models.people import Person


class Token(models.Model):
    """An API token. Only its hash is stored."""

    person = models.ForeignKey(Person, models.CASCADE, related_name="tokens")
    name = models.CharField(max_length=300, blank=True)
    digest = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(auto_now_add=True)
    is_read_only = models.BooleanField(default=False, db_default=False)
    expires_at = models.DateTimeField(null=True)

    @classmethod
    def issue(
        cls, person: Person, *, name: str = "", read_only: bool = False, expires_at: datetime | None = None
    ) -> str:
        secret = f"cwa_{secrets.token_urlsafe(32)}"
        cls.objects.create(
            person=person, name=name, digest=_digest(secret), is_read_only=read_only, expires_at=expires_at
        )
        return secret

    @classmethod
    def find(cls, secret: str) -> "Token | None":
        """Returns the token if its owner is active. The token may have expired."""
        found = cls.objects.filter(digest=_digest(secret)).select_related("person__organisation")
        for token in found:
            if token.person.is_active:
                return token
        return None

    @classmethod
    def owner_of(cls, secret: str) -> Person | None:
        token = cls.find(secret)
        return token.person if token and not token.has_expired else None

    @property
    def has_expired(self) -> bool:
        return self.expires_at is not None and self.expires_at <= timezone.now()


def _digest(secret: str) -> str:
    # 256 random bits cannot be guessed, so a fast hash is enough.
    return hashlib.sha256(secret.encode()).hexdigest()
