from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext

from accounts.models import Organisation, Person
from accounts.models.saving import SavesChangesOnly
from exercises.content import described
from exercises.places import format_position
from exercises.roles import ROLES, in_words, roles_in
from incidents.table import ReportType

# The report type of an objective that accepts any report except a cancel report.
ANY_REPORT = "any"


def translated(text: str) -> str:
    """Translates a shipped text, which is stored in English. Any other text is returned as it is."""
    return pgettext("scenario", text) if text else ""


class Scenario(SavesChangesOnly):
    """A scenario in a centre's library, or the copy of a scenario that one exercise plays."""

    owner = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    title = models.CharField(max_length=300)
    summary = models.TextField(blank=True)
    # See exercises.places.Place.
    place = models.JSONField(null=True)
    # If a scenario has keepers, only they see it in the library.
    keepers = models.ManyToManyField(Person, related_name="+")

    def __str__(self) -> str:
        return translated(self.title)

    def get_absolute_url(self) -> str:
        return reverse("exercises:scenario", args=[self.pk])

    @property
    def shown_summary(self) -> str:
        return self.shown(self.summary)

    @property
    def roles(self) -> list[str]:
        """The roles that the scenario's injects and objectives name."""
        named: set[str] = set()
        for each in (*self.injects.all(), *self.objectives.all()):
            named.update(roles_in(each.audience))
        for objective in self.objectives.all():
            named.update(roles_in(objective.content.get("recipients", [])))
        return [role for role in ROLES if role in named]

    def shown(self, text: str) -> str:
        """Returns the text in the reader's language, with the place filled in."""
        text = translated(text)
        if self.place:
            text = text.replace("{position}", format_position(self.place))
            text = text.replace("{place}", self.place["name"])
        return text


class Addressed(SavesChangesOnly):
    audience = models.JSONField()

    class Meta:
        abstract = True

    @property
    def audience_in_words(self) -> str:
        return in_words(self.audience)


class Inject(Addressed):
    """A piece of news that the players receive during an exercise."""

    scenario = models.ForeignKey(Scenario, models.CASCADE, related_name="injects")
    # Minutes from the start. With None, the inject waits until a controller releases it.
    minutes = models.PositiveIntegerField(null=True)
    title = models.CharField(max_length=300)
    text = models.TextField()
    released_at = models.DateTimeField(null=True)

    class Meta:
        ordering = [models.F("minutes").asc(nulls_last=True), "pk"]

    def __str__(self) -> str:
        return translated(self.title)

    @property
    def shown_text(self) -> str:
        return self.scenario.shown(self.text)


class Task(models.TextChoices):
    FILE = "file", _("File a report")
    ACKNOWLEDGE = "acknowledge", _("Acknowledge a report")
    OPEN_SITUATION = "open_situation", _("Open a situation")
    ISSUE_REPORT = "issue_report", _("Issue a situation report")
    WARN = "warn", _("Send a warning")
    JUDGED = "judged", _("Something that an evaluator judges")


class Objective(Addressed):
    scenario = models.ForeignKey(Scenario, models.CASCADE, related_name="objectives")
    text = models.CharField(max_length=300)
    task = models.CharField(max_length=20, choices=Task.choices)
    report_type = models.CharField(max_length=10, blank=True)
    after = models.ForeignKey(Inject, models.RESTRICT, null=True, related_name="+")
    within_minutes = models.PositiveIntegerField(null=True)
    # What a filed report must hold. See exercises.content.
    content = models.JSONField(default=dict, blank=True)
    was_met = models.BooleanField(null=True)
    judgement = models.TextField(blank=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return translated(self.text)

    @property
    def criterion(self) -> str:
        if self.task == Task.JUDGED:
            return str(_("Judged by an evaluator"))
        task = self.get_task_display()
        if self.report_type not in ("", ANY_REPORT):
            task = f"{task} ({ReportType(self.report_type).label})"
        facts = {"task": task, "minutes": self.within_minutes, "inject": self.after}
        if self.task == Task.ACKNOWLEDGE:
            return _("%(task)s within %(minutes)s min of receiving it") % facts
        in_time = _("%(task)s within %(minutes)s min of “%(inject)s”") % facts
        if self.content:
            return f"{in_time}. " + _("It must have: %(content)s") % {"content": described(self.content)}
        return in_time
