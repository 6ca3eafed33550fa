"""Dependencies show where a country is weak. Every query for them starts here."""

from django.db.models import Exists, OuterRef, QuerySet

from accounts import audit
from accounts.models import Action, Organisation, Person, Site
from compiled_queries import compiled
from dependencies.models import Dependency, WarningCopy


def own_dependencies(person: Person) -> QuerySet[Dependency]:
    own = Dependency.objects.filter(organisation=person.employer)
    return own.select_related("supplier", "site").order_by("supplier__name", "service", "pk")


def supervised_dependencies(centre: Organisation | str) -> QuerySet[Dependency]:
    return Dependency.objects.filter(_is_supervised_by(centre))


def supervised_sites(centre: Organisation | str) -> QuerySet[Site]:
    return Site.objects.filter(_is_supervised_by(centre), shared=True)


def _is_supervised_by(centre: Organisation | str) -> Exists:
    """Uses EXISTS, because with a join the database would first read the rows of all the centre's operators."""
    links = Organisation.competent_authorities.through.objects
    return Exists(links.filter(from_organisation=OuterRef("organisation"), to_organisation=centre))


def uses_dependencies(centre: Organisation) -> bool:
    """A centre's pages mention dependencies only once one of its operators has recorded something."""
    if centre.is_operator:
        return False
    return bool(_centre_if_it_uses_dependencies(centre.code))


@compiled
def _centre_if_it_uses_dependencies(code: str) -> QuerySet[Organisation, tuple[str]]:
    has_any = Exists(supervised_dependencies(code)) | Exists(supervised_sites(code))
    return Organisation.objects.filter(has_any, pk=code).values_list("pk")


def copies_for(person: Person, exercise: str = "") -> QuerySet[WarningCopy]:
    """The warnings that the person's organisation was sent, the newest first."""
    copies = WarningCopy.objects.filter(organisation=person.employer, warning__exercise=exercise)
    return copies.select_related("warning__centre").order_by("-pk")


def note_reading(person: Person, subject: object) -> None:
    """Records the reading in the audit log.

    Administrators read that log, so an entry never says who depends on whom, or whether anyone does.
    """
    audit.record_reading(Action.READ_DEPENDENCIES, person, subject)
