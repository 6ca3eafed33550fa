"""Every write to a person."""

import re
import secrets
from datetime import timedelta

from allauth.account.models import EmailAddress
from allauth.mfa.models import Authenticator
from allauth.socialaccount.models import SocialAccount
from django.conf import settings
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import F
from django.template.loader import render_to_string
from django.utils import timezone, translation
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from accounts import audit
from accounts.models import Action, Organisation, Person, Role, Token
from accounts.sign_in import set_password_link
from accounts.signals import admin_right_removed, mail_requested, person_erased, person_left
from typed_values import Refused
from typed_values.phones import parse_phone
from typed_values.text import parse_email, parse_line

_ACCESS_FIELDS = {"email", "organisation", "role", "is_active", "is_admin", "is_manager"}
_ERASED_DOMAIN = "erased.invalid"


@transaction.atomic
def add_person(
    *,
    email: str,
    name: str,
    organisation: Organisation | None,
    role: str = "",
    phone: str = "",
    is_admin: bool = False,
    is_manager: bool = False,
    password: str | None = None,
    actor: Person | None = None,
) -> Person:
    """Without a password the person cannot sign in until they set one."""
    email = parse_email(email).lower()
    name = parse_line(name)
    if phone:
        country = organisation.country if organisation else None
        phone = parse_phone(phone, [country])
    person = Person(
        email=email,
        name=name,
        phone=phone or "",
        organisation=organisation,
        role=role,
        is_admin=is_admin,
        is_manager=is_manager,
    )
    if not person.name:
        raise Refused(_("Give the person's name or position."))
    check_role(organisation, role, is_admin=is_admin, is_manager=is_manager)
    if Person.objects.filter(email=person.email).exists():
        raise Refused(_("There is already an account for %(email)s.") % {"email": person.email})
    person.set_password(password)
    try:
        if password is not None:
            validate_password(password, person)
        person.clean_fields()
    except ValidationError as error:
        raise Refused(" ".join(error.messages)) from None
    save_person(person, actor=actor)
    return person


def roles_at(organisation: Organisation) -> list[Role]:
    return [Role.OFFICER if organisation.is_operator else Role.REVIEWER, Role.VIEWER]


def check_role(
    organisation: Organisation | None, role: str, *, is_admin: bool, is_manager: bool = False
) -> None:
    if organisation is None:
        if role or is_manager or not is_admin:
            raise Refused(_("Give an organisation. Only an administrator can be without one."))
        return
    roles = roles_at(organisation)
    if role not in roles:
        names = {
            "code": organisation.code,
            "kind": organisation.kind,
            "first": roles[0].value,
            "second": roles[1].value,
        }
        raise Refused(_("At %(code)s (%(kind)s) the role is %(first)s or %(second)s.") % names)


@transaction.atomic
def save_person(person: Person, *, actor: Person | None) -> None:
    """Saves the person, logs the change and notifies the organisations concerned.

    It also ends the sign-ins, tokens and other access that must not continue after the change.
    """
    stored = None
    if person.pk:
        stored = Person.objects.select_for_update(no_key=True, of=["self"]).filter(pk=person.pk).first()
    write_person(person, stored)
    account_for_change(person, stored, actor=actor)


def write_person(person: Person, stored: Person | None) -> None:
    """Saves the person without logging. The caller must call `account_for_change` in the same transaction."""
    if not person.password:
        person.set_unusable_password()
    # A manager's right is given for one organisation, and does not move with the person.
    if stored and stored.is_manager and stored.organisation_id != person.organisation_id:
        person.is_manager = False
    person.save()
    # Only the changed fields were written. Someone else may have changed the others.
    person.refresh_from_db()


def account_for_change(person: Person, stored: Person | None, *, actor: Person | None) -> None:
    changes = audit.differences(_snapshot(stored) if stored else None, _snapshot(person))
    if stored and {"email", "organisation", "is_active"} & set(changes):
        _end_sign_ins(person)
    gains_rights = "organisation" in changes or ("is_admin" in changes and person.is_admin)
    if gains_rights and person.link_seen_by_manager:
        _remove_credentials(person, actor)
    if stored and "email" in changes:
        EmailAddress.objects.filter(user=person).delete()
        SocialAccount.objects.filter(user=person).delete()
    if stored and {"organisation", "role", "is_active"} & set(changes):
        person_left.send(sender=Person, person=person)
    if stored and stored.is_admin and not person.is_admin:
        admin_right_removed.send(sender=Person, person=person)
    if changes:
        entry = audit.record(Action.PERSON_CHANGED, actor, person.email, changes=changes)
        if _ACCESS_FIELDS & set(changes):
            audit.tell_of_access_change(
                [person.organisation_id, stored.organisation_id if stored else None], entry
            )
            _count_as_seen(person, stored)


@transaction.atomic
def invite(person: Person, *, actor: Person | None, by_email: bool) -> str:
    """Returns the link with which the person chooses a password.

    Anyone who has the link can set the password, so the organisation is notified.
    """
    link = set_password_link(person)
    if by_email:
        context = {"person": person, "link": link, "address": settings.CWA_ADDRESS}
        with translation.override(person.mail_language):
            body = render_to_string("mail/invitation.txt", context)
            subject = _("Your account for incident reports")
        mail_requested.send(
            sender=Person, organisation=person.organisation, address=person.email, subject=subject, body=body
        )
    elif actor and not actor.is_admin:
        Person.objects.filter(pk=person.pk).update(link_seen_by_manager=True)
    if by_email:
        details = gettext_noop("password link sent by email")
    else:
        details = gettext_noop("password link handed over")
    _log_credentials_change(person, actor, details)
    return link


@transaction.atomic
def remove_second_factors(person: Person, *, actor: Person | None) -> None:
    Authenticator.objects.filter(user=person).delete()
    _end_sign_ins(person)
    _log_credentials_change(person, actor, gettext_noop("second factors removed"))


@transaction.atomic
def remove_single_sign_on(person: Person, *, actor: Person | None) -> None:
    """Removes the stored identity. The next single sign-on finds the person by email address again."""
    removed, _by_table = SocialAccount.objects.filter(user=person).delete()
    if removed:
        _end_sign_ins(person)
        _log_credentials_change(person, actor, gettext_noop("single sign-on identity removed"))


@transaction.atomic
def erase_person(person: Person, *, actor: Person | None) -> None:
    """Erases the details of a person who has left.

    What they sent and wrote keeps their name, and the audit log keeps their email address.
    """
    stored = Person.objects.select_for_update(no_key=True, of=["self"]).get(pk=person.pk)
    if stored.is_active:
        raise Refused(_("Deactivate the account first."))
    for model in (EmailAddress, SocialAccount, Authenticator):
        model.objects.filter(user=stored).delete()
    _end_sign_ins(stored)
    person_erased.send(sender=Person, person=stored)
    stored.email = f"{stored.pk}-{secrets.token_hex(4)}@{_ERASED_DOMAIN}"
    stored.name = f"Erased account {stored.pk}"
    stored.phone = ""
    stored.language = ""
    stored.last_login = None
    stored.is_admin = stored.is_manager = False
    stored.set_unusable_password()
    stored.save()
    # `save_person` is not used, because it would write the old details to the audit log.
    audit.record(Action.PERSON_CHANGED, actor, stored.email, details="details erased")


def is_erased(person: Person) -> bool:
    return (
        not person.is_active and re.fullmatch(rf"{person.pk}-\w+@{_ERASED_DOMAIN}", person.email) is not None
    )


@transaction.atomic
def issue_token(
    person: Person, *, name: str, actor: Person | None, read_only: bool = False, days: int | None = None
) -> str:
    audit.record(Action.CREDENTIALS, actor, person.email, details=f"token made: {name}")
    expires_at = timezone.now() + timedelta(days=days) if days else None
    return Token.issue(person, name=name, read_only=read_only, expires_at=expires_at)


def _log_credentials_change(person: Person, actor: Person | None, details: str) -> None:
    entry = audit.record(Action.CREDENTIALS, actor, person.email, details=details)
    # The first link is part of adding the person, and the organisation has just been notified of that.
    is_new = person.last_login is None and timezone.now() - person.access_seen_at < timedelta(minutes=1)
    if not is_new or person.has_usable_password():
        audit.tell_of_access_change([person.organisation_id], entry)


def _remove_credentials(person: Person, actor: Person | None) -> None:
    """Removes the password and second factors, which also makes old password links invalid.

    A manager may know these credentials, and must not reach another organisation or the admin pages with them.
    """
    Authenticator.objects.filter(user=person).delete()
    person.set_unusable_password()
    person.link_seen_by_manager = False
    person.save()
    _end_sign_ins(person)
    audit.record(Action.CREDENTIALS, actor, person.email, details="password and second factors removed")


def _count_as_seen(person: Person, stored: Person | None) -> None:
    """Marks earlier access changes as seen, so that people are not warned that they themselves were added."""
    if stored is None or stored.organisation_id != person.organisation_id:
        person.access_seen_at = timezone.now()
        person.save(update_fields=["access_seen_at"])


def _end_sign_ins(person: Person) -> None:
    person.tokens.all().delete()
    Person.objects.filter(pk=person.pk).update(sign_in_epoch=F("sign_in_epoch") + 1)
    person.refresh_from_db(fields=["sign_in_epoch"])


def _snapshot(person: Person) -> dict[str, str]:
    texts = {
        name: person.serializable_value(name) or ""
        for name in ("email", "name", "phone", "organisation", "role")
    }
    texts["is_manager"] = "yes" if person.is_manager else ""
    texts["is_admin"] = "yes" if person.is_admin else "no"
    texts["is_active"] = "yes" if person.is_active else "no"
    return texts
