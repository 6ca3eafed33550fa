from django.core.exceptions import PermissionDenied
from django.utils.translation import gettext as _

from accounts.models import Person
from incidents.access import incident_or_404
from incidents.models import IncidentAccess


def own_incident(person: Person, incident_id: str) -> IncidentAccess:
    known = incident_or_404(person, incident_id)
    if not known.is_own:
        raise PermissionDenied(_("Only the operator that reported this incident can add to it."))
    return known
