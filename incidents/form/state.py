import hashlib
import json
from functools import cached_property

from django.core.exceptions import PermissionDenied
from django.utils import timezone

from accounts.models import Organisation, Person, Site
from incidents import lifecycle
from incidents.attachments.drafting import DraftFiles, earlier_files
from incidents.attachments.inputs import caption_name
from incidents.authority import check_may_file
from incidents.changes import Change, changes_between, only_files_came
from incidents.exercise_rules import ExerciseRules, rules_of_exercise
from incidents.filing import latest_report, prepare_report
from incidents.form.edits import Version, current_inputs, other_versions
from incidents.form.inputs import Inputs, only_inputs_of, pack, to_given, to_inputs
from incidents.models import Draft, Report
from incidents.prefill import prefill
from incidents.table import ATTACHMENTS
from incidents.validation import Errors, InvalidReport, Validated, validate
from typed_values import Refused


class DraftState:
    """A draft as one person sees it: the prefilled values for that person, overlaid with what was typed."""

    def __init__(self, draft: Draft, person: Person) -> None:
        self.draft, self.person = draft, person
        self.operator: Organisation = draft.operator
        self.latest = latest_report(draft.incident)
        check_may_file(person, self.operator, self.latest, draft.exercise)
        try:
            self.exercise_rules = rules_of_exercise(draft.exercise, self.operator, person.employer)
        except Refused as refusal:
            raise PermissionDenied(str(refusal)) from None
        self.prefilled_values = prefill(
            person=person,
            operator=self.operator,
            report_type=draft.type,
            latest=self.latest,
            rehearsal=self.exercise_rules,
        )
        self._carried = to_inputs(draft.type, self.prefilled_values)
        self.prefilled = dict(self._carried)
        if self.prefilled.get("human_losses") == "":
            # Losses are unknown until someone states them. Clause 4.3.1.3.9 asks for this answer in that case.
            self.prefilled["human_losses"] = pack("human_losses", {"human_losses": "unknown"})
        self._earlier_files = earlier_files(person, draft.incident_id) if draft.incident_id else {}
        self.prefilled |= {caption_name(key): file.caption for key, file in self._earlier_files.items()}
        if draft.prepared:
            self._add_prepared(draft.prepared["inputs"])

    def _add_prepared(self, texts: Inputs) -> None:
        self.prefilled |= texts
        if "recipients" in texts:
            codes = {*texts["recipients"].split(","), *self.operator.competent_codes()} - {""}
            self.prefilled["recipients"] = ",".join(sorted(filter(self.exercise_rules.admits, codes)))

    @property
    def inputs(self) -> Inputs:
        return only_inputs_of(self.draft.type, current_inputs(self.prefilled, self.draft.edits))

    @property
    def given(self) -> dict[str, object]:
        return to_given(self.draft.type, self.inputs, self._carried)

    @cached_property
    def files(self) -> DraftFiles:
        return DraftFiles(self.draft, self.person, self.inputs, self._earlier_files)

    @property
    def given_with_files(self) -> dict[str, object]:
        return self.given | {ATTACHMENTS.name: self.files.given}

    def check_files(self) -> None:
        """Filing sees only the files that have arrived. This also checks those that are to follow."""
        if faults := self.files.faults:
            raise InvalidReport(self.validated.errors | {ATTACHMENTS.name: faults})

    @cached_property
    def validated(self) -> Validated:
        return validate(
            report_type=self.draft.type,
            given=self.given,
            prefilled=self.prefilled_values,
            operator=self.operator,
            now=timezone.now(),
            rehearsal=self.exercise_rules,
        )

    def faults_in_typing(self, upload_error: str | None = None) -> Errors:
        """Returns the faults of the fields that have text. An empty field is not a fault until the check page."""
        inputs = self.inputs
        errors = {
            name: found for name, found in self.validated.errors.items() if inputs.get(name, "").strip()
        }
        if faults := self.files.faults:
            errors[ATTACHMENTS.name] = faults
        if upload_error:
            errors["polygon"] = [upload_error]
        return errors

    def preview(self) -> Report:
        self.check_files()
        return prepare_report(
            person=self.person,
            operator=self.operator,
            report_type=self.draft.type,
            given=self.given_with_files,
            latest=self.latest,
            exercise=self.draft.exercise,
        )

    @property
    def checksum(self) -> str:
        """Changes whenever the content to be sent changes, so that nobody sends what they have not checked."""
        content = [self.draft.type, self.latest and self.latest.number, self.inputs]
        return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()

    seal = checksum  # Its earlier name, which the form's hidden input still has.

    @property
    def versions(self) -> dict[str, list[Version]]:
        found = {name: other_versions(name, self.prefilled, self.draft.edits) for name in self.inputs}
        return {name: versions for name, versions in found.items() if versions}

    @property
    def sites(self) -> list[Site]:
        """The sites of the person's own organisation.

        An authority that files for an operator sees none of its sites.
        """
        return list(self.person.employer.sites.all())

    @property
    def rehearsal(self) -> ExerciseRules:
        """The earlier name of `exercise_rules`."""
        return self.exercise_rules

    @property
    def obstacle(self) -> str | None:
        return self.exercise_rules.obstacle or lifecycle.why_not(self.draft.type, self.latest)

    @property
    def reopens(self) -> bool:
        return lifecycle.reopens(self.draft.type, self.latest)

    @cached_property
    def is_overtaken(self) -> bool:
        if self.latest is None or self.latest.number == self.draft.based_on:
            return False
        return not only_files_came(self.latest, self.draft.based_on)

    @cached_property
    def changes_meanwhile(self) -> list[Change]:
        if self.latest is None or not self.is_overtaken:
            return []
        started_from = self.latest.incident.reports.filter(number=self.draft.based_on or 0).first()
        return changes_between(started_from, self.latest) if started_from else []
