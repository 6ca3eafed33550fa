"""Signals for the apps above this one. Each is sent inside the transaction that caused it."""

from django.dispatch import Signal

# Argument: report.
report_filed = Signal()
# Arguments: report, codes.
report_forwarded = Signal()
# Argument: code. A receiver returns an ExerciseRules, or None.
exercise_asked = Signal()
