"""Deadline rules, which administrators edit."""

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.models import Organisation

HOURS_IN_YEAR = 8760


class Unit(models.TextChoices):
    HOURS = "hours", _("hours")
    MONTHS = "months", _("months")


class Start(models.TextChoices):
    AWARENESS = "awareness", _("The operator learned of the incident")
    OCCURRENCE = "occurrence", _("The incident occurred")
    STEP = "step", _("An earlier step was met")


class MetBy(models.TextChoices):
    INITIAL = "initial", _("The initial report")
    LATER = "later", _("An update or a final report")
    DETAILED = "detailed", _("A report that is marked as detailed")
    FINAL = "final", _("A final report")


class DeadlineRule(models.Model):
    code = models.SlugField(_("code"), max_length=30, unique=True)
    title = models.CharField(_("title"), max_length=200)
    is_default = models.BooleanField(
        _("for all operators"),
        default=False,
        help_text=_("It then applies to every operator whose deadlines are switched on."),
    )
    operators = models.ManyToManyField(
        Organisation,
        blank=True,
        related_name="deadline_rules",
        limit_choices_to={"kind": "operator"},
        verbose_name=_("for these operators"),
    )
    only_cyber = models.BooleanField(_("only for cyber incidents"), default=False)

    class Meta:
        ordering = ["pk"]
        verbose_name, verbose_name_plural = _("deadline rule"), _("deadline rules")

    def __str__(self) -> str:
        return gettext(self.title)


class StepTerms(models.Model):
    """The terms of a step.

    Each incident gets its own copy, so that editing a rule moves no running deadline.
    """

    code = models.SlugField(_("code"), max_length=30, db_index=False, help_text=_("Its name in the API."))
    title = models.CharField(_("title"), max_length=200)
    amount = models.PositiveSmallIntegerField(
        _("due after"), validators=[MinValueValidator(1), MaxValueValidator(HOURS_IN_YEAR)]
    )
    unit = models.CharField(_("unit"), max_length=10, choices=Unit.choices, default=Unit.HOURS)
    counts_from = models.CharField(
        _("counted from when"), max_length=12, choices=Start.choices, default=Start.AWARENESS
    )
    earlier_step = models.SlugField(_("code of that earlier step"), max_length=30, blank=True, db_index=False)
    met_by = models.CharField(_("met by"), max_length=10, choices=MetBy.choices, default=MetBy.LATER)
    remind_hours = models.PositiveSmallIntegerField(
        _("remind this many hours before"),
        default=0,
        validators=[MaxValueValidator(HOURS_IN_YEAR)],
        help_text=_("With 0, a reminder goes only when it is overdue."),
    )
    to_end_of_day = models.BooleanField(_("runs to the end of its last day"), default=False)
    past_weekend = models.BooleanField(_("moves from a Saturday or Sunday to the Monday"), default=False)

    class Meta:
        abstract = True


class Step(StepTerms):
    rule = models.ForeignKey(DeadlineRule, models.CASCADE, related_name="steps")

    class Meta:
        ordering = ["pk"]
        verbose_name, verbose_name_plural = _("step"), _("steps")
        constraints = [models.UniqueConstraint(fields=["rule", "code"], name="step_code_once")]

    def __str__(self) -> str:
        return gettext(self.title)
