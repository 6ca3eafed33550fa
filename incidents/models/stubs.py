from django.db import models
from django.utils import timezone

from accounts.append_only import Exemption

_TABLE = "incidents_stub"


class Stub(models.Model):
    """All that is left of an incident after the retention period. It keeps the ID from being given out again."""

    id = models.CharField(max_length=28, primary_key=True)
    # This is text and not a foreign key, so that an organisation that has only stubs can be removed.
    operator_code = models.CharField(max_length=12)
    day = models.DateField()
    sequence = models.PositiveIntegerField()
    purged_at = models.DateTimeField(default=timezone.now)

    class Meta:
        indexes = [models.Index(fields=["operator_code", "day"], name="stubs_by_day")]


def deleted_with_incident(incident_id: str) -> Exemption:
    """Lets a row be deleted once a purge has written the incident's stub. `incident_id` is an SQL expression."""
    return Exemption("delete", f"EXISTS (SELECT 1 FROM {_TABLE} WHERE id = {incident_id})", _TABLE)  # noqa: S608


INCIDENT_OF_REPORT = "(SELECT incident_id FROM incidents_report WHERE serial = OLD.report_id)"
# An incident and its stub exist together only inside the transaction of a purge.
UPDATED_BY_PURGE = Exemption(
    "update", "EXISTS (SELECT 1 FROM incidents_stub JOIN incidents_incident USING (id))", _TABLE
)
