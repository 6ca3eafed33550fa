"""The deadline rules that come with the product, and the steps that apply to an operator."""

from datetime import timedelta
from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import Exists, OuterRef, QuerySet
from django.utils.translation import gettext_noop

from compiled_queries import compiled
from coordination.models import DeadlineRule, MetBy, Start, Step, StepDeadline, StepTerms, Unit
from coordination.models.deadlines import ARTICLE_15
from incidents.models import Report
from incidents.table import ReportType
from typed_values.text import squash
from vocabularies.lookups import find_hazard, terms_by_synonym

# The periods of the shipped rule for Article 15.
INITIAL_REPORT_WITHIN = timedelta(hours=24)
DUE_SOON = timedelta(days=3)

_ONE_MONTH = {"amount": 1, "unit": Unit.MONTHS, "counts_from": Start.STEP, "remind_hours": 72}
SHIPPED: dict[str, dict[str, Any]] = {
    ARTICLE_15: {
        "rule": {"title": gettext_noop("Directive (EU) 2022/2557, Article 15"), "is_default": True},
        "steps": [
            {
                "code": "initial",
                "title": gettext_noop("Initial report"),
                "amount": 24,
                "met_by": MetBy.INITIAL,
            },
            {
                "code": "detailed",
                "title": gettext_noop("Detailed report"),
                **_ONE_MONTH,
                "earlier_step": "initial",
                "met_by": MetBy.DETAILED,
            },
        ],
    },
    "nis2": {
        "rule": {"title": gettext_noop("Directive (EU) 2022/2555 (NIS2), Article 23(4)"), "only_cyber": True},
        "steps": [
            {
                "code": "early-warning",
                "title": gettext_noop("Early warning"),
                "amount": 24,
                "met_by": MetBy.INITIAL,
            },
            {
                "code": "notification",
                "title": gettext_noop("Incident notification"),
                "amount": 72,
                "met_by": MetBy.LATER,
                "remind_hours": 24,
            },
            {
                "code": "final",
                "title": gettext_noop("Final report"),
                **_ONE_MONTH,
                "earlier_step": "notification",
                "met_by": MetBy.FINAL,
            },
        ],
    },
}
# Terms of the shipped hazard list.
CYBER_HAZARDS = {
    "cybercrime threat",
    "data breach",
    "denial of service attack",
    "malware issue",
    "network intrusion",
    "ransomware",
}


@transaction.atomic
def load_shipped_rules() -> None:
    """Adds the shipped rules that are missing. It never undoes an administrator's edits."""
    for code, shipped in SHIPPED.items():
        rule, is_new = DeadlineRule.objects.get_or_create(code=code, defaults=shipped["rule"])
        if is_new:
            for values in shipped["steps"]:
                rule.steps.create(**values)


def new_deadlines(operator_code: str, *, only_cyber: bool) -> list[StepDeadline]:
    """Returns unsaved copies of the operator's steps, either for cyber incidents or for every incident."""
    steps = _all_steps(operator_code)
    if not steps:
        load_shipped_rules()  # The database was migrated without `setup`.
        steps = _all_steps(operator_code)
    deadlines = []
    for step in steps:
        rule = step.rule
        if rule.only_cyber != only_cyber or not (step.is_assigned or rule.is_default):
            continue
        terms = {field.name: getattr(step, field.name) for field in StepTerms._meta.fields}
        deadline = StepDeadline(
            **terms,
            rule_code=rule.code,
            rule_title=rule.title,
            is_default=not step.is_assigned,
            only_cyber=only_cyber,
        )
        if deadline.kind == "detailed" and settings.CWA_DETAILED_REPORT_FROM == "occurrence":
            deadline.counts_from = Start.OCCURRENCE
        deadlines.append(deadline)
    return deadlines


def meets(met_by: str, report_type: str, *, is_detailed: bool) -> bool:
    if met_by == MetBy.DETAILED:
        return is_detailed
    if met_by == MetBy.LATER:
        return report_type in (ReportType.UPDATE, ReportType.FINAL)
    return report_type == met_by


def looks_like_cyber_incident(report: Report) -> bool:
    hazard = report.hazard or ""
    listed = find_hazard(hazard) or terms_by_synonym().get(squash(hazard))
    return listed is not None and listed.shipped.get("term") in CYBER_HAZARDS


@compiled
def _all_steps(operator_code: str) -> QuerySet[Any]:
    assigned = DeadlineRule.operators.through.objects.filter(
        deadlinerule=OuterRef("rule"), organisation=operator_code
    )
    return Step.objects.select_related("rule").annotate(is_assigned=Exists(assigned)).order_by("rule", "pk")
