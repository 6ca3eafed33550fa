"""Signals for the apps above this one. Each is sent inside the transaction that caused it."""

from django.dispatch import Signal

# Arguments: organisation (or None), address, subject, body.
mail_requested = Signal()
# Argument: person, who has been moved, deactivated or given another role.
person_left = Signal()
# Argument: person, who is no longer an administrator.
admin_right_removed = Signal()
# Argument: person, who still has the details that are about to be erased.
person_erased = Signal()
