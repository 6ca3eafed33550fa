"""The signals through which this app informs and asks the apps above it."""

from django.dispatch import Signal

# Sent inside the transaction of a ruling, with the argument `incident_id`.
significance_changed = Signal()
# Sent with `person` and `incidents` (IncidentAccess rows, or their keys). A receiver answers with {incident
# ID: [recipients]}.
notices_asked = Signal()
