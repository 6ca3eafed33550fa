import hashlib
import secrets

from django.db import models

from accounts.models.people import Person


class Token(models.Model):
    """An API token. Only its hash is stored."""

    person = models.ForeignKey(Person, models.CASCADE, related_name="tokens")
    name = models.CharField(max_length=300, blank=True)
    digest = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(auto_now_add=True)

    @classmethod
    def issue(cls, person: Person, *, name: str = "") -> str:
        secret = f"cwa_{secrets.token_urlsafe(32)}"
        cls.objects.create(person=person, name=name, digest=_digest(secret))
        return secret

    @classmethod
    def owner_of(cls, secret: str) -> Person | None:
        return Person.objects.filter(tokens__digest=_digest(secret), is_active=True).first()


def _digest(secret: str) -> str:
    # 256 random bits cannot be guessed, so a fast hash is enough.
    return hashlib.sha256(secret.encode()).hexdigest()
