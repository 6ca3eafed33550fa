"""Saving something must not undo what someone else stored meanwhile."""

import pytest
from django.utils import timezone

from accounts import forms
from accounts.models import AuditEntry, Organisation, Person, Site
from exchange.models import Webhook
from exchange.subscriptions import save_webhook
from exercises import forms as exercise_forms
from exercises.conduct import plan_exercise
from exercises.models import Inject
from exercises.scenarios import shipped
from tests.support import PASSWORD, Page, signed_in
from vocabularies.models import Hazard


@pytest.fixture
def meanwhile(monkeypatch):
    """Lets another request change something just after a request has read its row."""

    def arrange(form_class, change):
        is_valid = form_class.is_valid

        def changed_first(form):
            change()
            return is_valid(form)

        monkeypatch.setattr(form_class, "is_valid", changed_first)

    return arrange


def deactivate(person):
    Person.objects.filter(pk=person.pk).update(is_active=False, role="viewer", sign_in_epoch=5)


def standing(person):
    return Person.objects.values_list("is_active", "role", "sign_in_epoch").get(pk=person.pk)


def test_saving_a_profile_does_not_undo_a_deactivation(people, meanwhile):
    meanwhile(forms.ProfileForm, lambda: deactivate(people.officer))
    signed_in(people.officer).post("/profile/", {"name": "New name"})
    assert standing(people.officer) == (False, "viewer", 5)
    assert list(AuditEntry.objects.latest("pk").changes) == ["name"]
    assert Person.objects.get(pk=people.officer.pk).name == "New name"


def test_changing_a_password_does_not_undo_a_deactivation(people, meanwhile):
    from allauth.account.forms import ChangePasswordForm

    meanwhile(ChangePasswordForm, lambda: deactivate(people.officer))
    typed = {"oldpassword": PASSWORD, "password1": "another long one", "password2": "another long one"}
    signed_in(people.officer).post("/accounts/password/change/", typed)
    assert standing(people.officer) == (False, "viewer", 5)
    assert Person.objects.get(pk=people.officer.pk).check_password("another long one")


def test_editing_an_inject_does_not_take_back_its_release(people, meanwhile):
    exercise = plan_exercise(person=people.reviewer, document=shipped()["earthquake"], participants=["WPSG"])
    inject = Inject.objects.filter(pk=exercise.scenario.injects.first().pk)
    page = Page.open(people.reviewer, f"{exercise.scenario.get_absolute_url()}injects/{inject.get().pk}/")
    meanwhile(exercise_forms.InjectForm, lambda: inject.update(released_at=timezone.now()))
    page.submit(title="Reworded")
    assert inject.filter(title="Reworded").exclude(released_at=None).exists()


def test_saving_a_webhook_does_not_switch_it_back_on(people, webhook):
    stale = Webhook.objects.get()
    Webhook.objects.update(is_active=False)
    stale.takes_exercises = True
    save_webhook(stale, actor=people.reviewer)
    assert list(Webhook.objects.values_list("is_active", "takes_exercises")) == [(False, True)]


def test_an_open_page_of_a_person_does_not_undo_a_deactivation(people):
    page = Page.open(people.admin, f"/admin/accounts/person/{people.officer.pk}/change/")
    deactivate(people.officer)
    page.submit(name="New name")
    assert standing(people.officer) == (False, "viewer", 5)
    assert Person.objects.get(pk=people.officer.pk).name == "New name"


def test_an_open_page_of_an_organisation_keeps_later_changes_also_through_a_refusal(people):
    page = Page.open(people.admin, "/admin/accounts/organisation/WPSG/change/")
    operator = Organisation.objects.get(pk="WPSG")
    operator.competent_authorities.set(["NCIP"])
    Organisation.objects.filter(pk="WPSG").update(email="new@wpsg.example")
    refused = page.submit(default_recipients=["FIRE"], time_zone="Nowhere")
    refused.submit(time_zone="Europe/Paris")
    operator.refresh_from_db()
    assert (operator.email, operator.time_zone, operator.competent_codes()) == (
        "new@wpsg.example",
        "Europe/Paris",
        ["NCIP"],
    )
    assert [each.pk for each in operator.default_recipients.all()] == ["FIRE"]


def test_other_open_pages_keep_later_changes_too(people):
    site = Site.objects.create(
        organisation_id="WPSG", name="Plant", area="Tripoli", latitude=1.5, longitude=1, accessibility="A\nB"
    )
    hazard = Hazard.objects.get(term="flood")
    for person, path, row, later, typed in (
        (
            people.officer,
            "/organisation/",
            people.officer.organisation,
            {"email": "a@b.example"},
            {"language": "de"},
        ),
        (
            people.officer,
            f"/sites/{site.pk}/",
            site,
            {"latitude": 2.5, "accessibility": "C"},
            {"area": "Sparta"},
        ),
        (
            people.admin,
            f"/admin/vocabularies/hazard/{hazard.pk}/change/",
            hazard,
            {"synonyms": ["wet"]},
            {"term": "floods"},
        ),
    ):
        page, rows = Page.open(person, path), type(row).objects.filter(pk=row.pk)
        rows.update(**later)
        page.submit(typed)
        assert rows.values(*later, *typed).get() == later | typed


def test_a_row_still_saves_what_was_changed_in_place_or_after_a_refresh(people):
    exercise = plan_exercise(person=people.reviewer, document=shipped()["earthquake"], participants=["WPSG"])
    inject = exercise.scenario.injects.first()
    first_title = inject.title
    Inject.objects.filter(pk=inject.pk).update(title="Other")
    inject.refresh_from_db()
    inject.title = first_title
    inject.audience.append("FIRE")
    inject.save()
    stored = Inject.objects.get(pk=inject.pk)
    assert (stored.title, stored.audience[-1]) == (first_title, "FIRE")


def test_an_open_plan_keeps_a_later_change_of_participants(people):
    exercise = plan_exercise(
        person=people.reviewer, document=shipped()["earthquake"], participants=["RAIL", "CIVP"]
    )
    one, other = (Page.open(people.reviewer, f"/exercises/{exercise.code}/plan/") for _ in range(2))
    other.submit(participants="WPSG, CIVP", aim="New aim")
    one.submit(title="New title")
    exercise.refresh_from_db()
    assert (exercise.title, exercise.aim) == ("New title", "New aim")
    assert {each.pk for each in exercise.participants.all()} == {"WPSG", "CIVP"}
