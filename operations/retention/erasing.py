from typing import Any

from accounts.models import Person
from exchange.models import Delivery, Purpose


def forget_mail_to(person: Person, **kwargs: Any) -> None:
    """Deletes invitations and password links. A message about a report stays, as proof of who was told."""
    Delivery.objects.filter(purpose=Purpose.NOTICE, address__iexact=person.email, report=None).delete()
