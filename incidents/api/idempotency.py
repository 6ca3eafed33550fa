"""With an Idempotency-Key, a client that never got its answer can safely send again."""

import hashlib
import json
from collections.abc import Callable

from django.db import transaction
from django.utils.translation import gettext_lazy as _
from rest_framework.exceptions import APIException, ValidationError
from rest_framework.request import Request

from accounts.api.authentication import caller
from incidents.models import Report, UsedKey

KEY_LIMIT = 255


class KeyReused(APIException):
    status_code = 422
    default_detail = _("This Idempotency-Key was used for another request. Use a new key for a new report.")


def file_once(request: Request, file: Callable[[], Report]) -> Report:
    key = request.headers.get("Idempotency-Key")
    if key is None:
        return file()
    if not 0 < len(key) <= KEY_LIMIT or not key.isprintable():
        raise ValidationError({"Idempotency-Key": [_("Give from 1 to 255 printable characters.")]})
    person = caller(request)
    digest = hashlib.sha256(json.dumps([request.path, request.data], sort_keys=True).encode()).hexdigest()
    with transaction.atomic():
        # A second request with this key waits here for the first. If the first fails, its row is rolled back.
        used, is_new = UsedKey.objects.get_or_create(
            person=person, organisation=person.employer, key=key, defaults={"digest": digest}
        )
        if is_new:
            used.report = file()
            used.save(update_fields=["report"])
    if used.digest != digest or used.report is None:
        raise KeyReused
    return used.report
