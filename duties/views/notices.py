from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST

from accounts.guards import for_reviewers
from accounts.models import Person
from coordination.borders import notices_due, recipient_name
from coordination.submissions import submission_key
from duties.forms import NoticeForm, parse_recipient
from duties.notices import check_competent, draft_notice, record_notice, withdraw_record
from incidents.access import incident_or_404, note_reading
from typed_values import Refused
from vocabularies.languages import current_language, language_choices


@require_http_methods(["GET", "POST"])
@for_reviewers
def notice_page(request: HttpRequest, person: Person, incident_id: str, to: str) -> HttpResponse:
    incident_access = incident_or_404(person, incident_id)
    check_competent(person, incident_access)
    try:
        to = parse_recipient(to)
    except Refused:
        raise Http404 from None
    data = None
    if request.method == "POST":
        data = request.POST.dict() | {"to": to}
    form = NoticeForm(incident_access, data)
    if form.is_valid():
        record_notice(
            person=person, known=incident_access, submission=submission_key(request), **form.cleaned_data
        )
        messages.success(request, _("Recorded: %(recipient)s.") % {"recipient": recipient_name(to)})
        if still_due := notices_due(person, [incident_access]).get(incident_id):
            return redirect("duties:notice", incident_id, still_due[0])
        return redirect(f"{incident_access.get_absolute_url()}#notices")
    languages = dict(language_choices())
    language = request.GET.get("language", "")
    if language not in languages:
        language = current_language()
    note_reading(person, [incident_access.described_by])
    context = {
        "incident_access": incident_access,
        "exercise_code": incident_access.exercise,
        "recipient": recipient_name(to),
        "form": form,
        "draft_text": draft_notice(incident_access, to, language),
        "draft_language": language,
        "draft_languages": languages,
    }
    return render(request, "duties/notice.html", context)


@require_POST
@for_reviewers
def withdraw(request: HttpRequest, person: Person, incident_id: str, pk: int) -> HttpResponse:
    incident_access = incident_or_404(person, incident_id)
    withdraw_record(person=person, notice=get_object_or_404(incident_access.notices, pk=pk))
    return redirect(f"{incident_access.get_absolute_url()}#notices")
