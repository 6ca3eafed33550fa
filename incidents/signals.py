"""How this app tells those above it. Each is sent inside the transaction that caused it."""

from django.dispatch import Signal

# report
report_filed = Signal()
# report, codes
report_forwarded = Signal()
# code. A receiver answers with a ExerciseRules, or None.
exercise_asked = Signal()
