from typing import Any

from allauth.mfa.models import Authenticator
from django.conf import settings
from django.contrib import admin, messages
from django.db.models import Exists, OuterRef, QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import URLPattern, path
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from accounts import people
from accounts.forms import ProfileForm, TypedField
from accounts.guards import signed_in
from accounts.models import Person
from administration.admins.spreadsheet import ImportingAdmin
from administration.lists.people import PEOPLE
from administration.site import site
from typed_values import Refused
from typed_values.text import parse_email


class PersonForm(ProfileForm):
    email = TypedField(
        lambda raw: parse_email(raw).lower(), label=_("Email"), help_text=_("They sign in with this.")
    )
    editor: Person

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        try:
            people.check_role(
                data.get("organisation"),
                data.get("role", ""),
                is_admin=data.get("is_admin", False),
                is_manager=data.get("is_manager", False) and not self.instance.is_manager,
            )
        except Refused as refusal:
            self.add_error("role" if data.get("organisation") else "organisation", str(refusal))
        if self.instance == self.editor and not (data.get("is_admin") and data.get("is_active")):
            self.add_error(None, _("You cannot lock yourself out. Ask another administrator."))
        super().clean()
        return data


@admin.register(Person, site=site)
class PersonAdmin(ImportingAdmin[Person]):
    kind = PEOPLE
    form = PersonForm
    change_form_template = "admin/person_form.html"
    autocomplete_fields = ("organisation",)
    list_display = ("name", "email", "organisation", "role", "standing")
    list_filter = ("is_active", "role", "is_admin", "is_manager")
    search_fields = ("name", "email", "organisation__code", "organisation__name")
    list_select_related = ("organisation",)
    shown_texts = {"name": str, "organisation": lambda person: person.organisation or ""}
    actions = ("invite_by_email",)

    def get_fields(self, request: HttpRequest, obj: Person | None = None) -> Any:
        fields = ("email", "name", "organisation", "role", "phone", "is_manager", "is_admin")
        if obj:
            return (*fields, "is_active")
        return fields

    def get_form(
        self, request: HttpRequest, obj: Person | None = None, change: bool = False, **kwargs: Any
    ) -> Any:
        form: Any = super().get_form(request, obj, change, **kwargs)
        form.editor = signed_in(request)
        return form

    def get_queryset(self, request: HttpRequest) -> QuerySet[Person]:
        factors = Authenticator.objects.filter(user=OuterRef("pk"))
        return super().get_queryset(request).annotate(has_factor=Exists(factors))

    @admin.display(description=_("state"))
    def standing(self, person: Any) -> str:
        facts = {
            _("Deactivated"): not person.is_active,
            _("Administrator"): person.is_admin,
            capfirst(_("manager")): person.is_manager,
            _("Has never signed in"): person.last_login is None,
            _("Has a second factor"): person.has_factor,
        }
        return ", ".join(str(label) for label, applies in facts.items() if applies)

    @admin.action(description=_("Email an invitation to those who have no password"))
    def invite_by_email(self, request: HttpRequest, chosen: QuerySet[Person]) -> None:
        if not settings.CWA_EMAIL_IS_SET_UP:
            self.message_user(request, _("Email is not set up here."), messages.ERROR)
            return
        never_signed_in = chosen.filter(is_active=True, last_login=None)
        invitees = [person for person in never_signed_in if not person.has_usable_password()]
        for person in invitees:
            people.invite(person, actor=signed_in(request), by_email=True)
        self.message_user(request, _("Invitations queued: %(count)s.") % {"count": len(invitees)})

    def has_change_permission(self, request: HttpRequest, obj: Person | None = None) -> bool:
        return obj is None or not people.is_erased(obj)

    def audit_subject(self, row: Person) -> str:
        return row.email

    def has_delete_permission(self, request: HttpRequest, obj: Person | None = None) -> bool:
        return False

    def save_model(self, request: HttpRequest, obj: Person, form: Any, change: bool) -> None:
        people.save_person(obj, actor=signed_in(request))

    def response_add(
        self, request: HttpRequest, obj: Person, post_url_continue: str | None = None
    ) -> HttpResponseRedirect:
        self.message_user(request, _("Saved."))
        return redirect("admin:accounts_person_sign_in", obj.pk, permanent=False)

    def get_urls(self) -> list[URLPattern]:
        guarded = self.admin_site.admin_view
        return [
            path("<int:object_id>/sign-in/", guarded(self.sign_in_view), name="accounts_person_sign_in"),
            path("<int:object_id>/erase/", guarded(self.erase_view), name="accounts_person_erase"),
            *super().get_urls(),
        ]

    def erase_view(self, request: HttpRequest, object_id: int) -> HttpResponse:
        person = get_object_or_404(Person, pk=object_id)
        if request.method == "POST":
            try:
                people.erase_person(person, actor=signed_in(request))
                self.message_user(request, _("The account's details are erased."))
            except Refused as refusal:
                self.message_user(request, str(refusal), messages.ERROR)
            return redirect("admin:accounts_person_changelist")
        context = self.admin_site.each_context(request) | {
            "title": _("Erase the account's details"),
            "person": person,
        }
        return render(request, "admin/person_erase.html", context)

    def sign_in_view(self, request: HttpRequest, object_id: int) -> HttpResponse:
        """Invites the person, or restores their access if they are locked out."""
        person = get_object_or_404(self.get_queryset(request), pk=object_id, is_active=True)
        actor = signed_in(request)
        context = self.admin_site.each_context(request) | {
            "title": _("Sign-in for %(name)s") % {"name": person},
            "person": person,
        }
        action = request.POST.get("wish")
        if action == "link":
            context["link"] = people.invite(person, actor=actor, by_email=False)
        elif action == "email" and settings.CWA_EMAIL_IS_SET_UP:
            people.invite(person, actor=actor, by_email=True)
            self.message_user(request, _("The email to %(address)s is queued.") % {"address": person.email})
            return redirect("admin:accounts_person_changelist")
        elif action == "remove_factors":
            people.remove_second_factors(person, actor=actor)
            self.message_user(
                request, _("Their second factors and tokens are removed, and they are signed out.")
            )
            return redirect(request.path)
        elif action == "remove_identity":
            people.remove_single_sign_on(person, actor=actor)
            self.message_user(request, _("Their next single sign-on finds them by their email address."))
            return redirect(request.path)
        return render(request, "admin/person_sign_in.html", context)
