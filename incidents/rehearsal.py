"""The earlier names of `incidents.exercise_rules`."""

from incidents.exercise_rules import PRACTICE, ExerciseRules, rules_of_exercise

__all__ = ["PRACTICE", "Rehearsal", "rehearsal_for"]

Rehearsal = ExerciseRules
rehearsal_for = rules_of_exercise
