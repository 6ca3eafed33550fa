"""Every route, what each role gets from it, and a scene in which each has something to show."""

import uuid
from functools import cache

from django.urls import URLResolver, get_resolver, reverse

from accounts.models import AuditEntry, Organisation, Site, Token
from coordination.models import DeadlineRule, Message
from dependencies.models import Dependency
from dependencies.warning.sending import send_warning
from duties.notices import record_notice
from exchange.models import Delivery, Webhook
from exercises.conduct import plan_exercise
from exercises.models import CorrectiveAction, Review
from exercises.scenarios import shipped
from incidents.access import incident_or_404, incidents_for
from incidents.models import Draft, PreparedReport
from situations.grouping import open_situation
from situations.handing_over import hand_over
from situations.logbook import add_entry
from situations.reports.issuing import issue_report
from tests.attachments.support import stored_picture
from tests.support import INCIDENT, example, file_initial
from vocabularies.models import Hazard, Sector

# A visitor who is not signed in; the operator's officer and viewer; the recipient's reviewer and viewer;
# a reviewer and an officer whose organisations were not told; and an administrator.
ROLES = ("visitor", "officer", "viewer", "reviewer", "watcher", "outsider", "rail", "admin")
# 200 and 201 are "ok", a redirect is "go", and one to the sign-in page is "in".
PUBLIC = "ok  ok  ok  ok  ok  ok  ok  ok"
SIGNED_IN = "in  ok  ok  ok  ok  ok  ok  ok"
MEMBERS = "in  ok  ok  ok  ok  ok  ok  403"
READERS = "in  ok  ok  ok  ok  404 404 403"
OFFICERS = "in  ok  403 403 403 403 ok  403"
OWN_OFFICERS = "in  ok  403 403 403 403 404 403"
OWN_OFFICERS_POST = "in  go  403 403 403 403 404 403"
DRAFTERS = "in  ok  403 404 403 404 404 403"
DRAFTERS_GO = "in  go  403 404 403 404 404 403"
REVIEWERS = "in  403 403 go  403 404 403 403"
STAFF = "in  ok  403 ok  403 ok  ok  403"
ADMINS = "in  403 403 403 403 403 403 ok"
NOBODY = "in  403 403 403 403 403 403 403"
NOWHERE = "404 404 404 404 404 404 404 404"
SENT_ON = "in  go  go  go  go  go  go  go"
# The reviewer controls an exercise that has not started, in which WPSG and CIVP take part.
PLANNERS = "in  403 403 ok  403 ok  403 403"
SCRIPT_READERS = "in  404 404 ok  404 404 404 403"
CONTROLLER = "in  403 403 ok  403 404 404 403"
# The reviewer's centre has a situation, whose report went to nobody, and a handover from a colleague.
CENTRES = "in  403 403 ok  ok  ok  403 403"
OWN_CENTRE = "in  404 404 ok  ok  404 404 403"
REVIEW_WRITERS = "in  404 404 ok  403 404 404 403"
ANY_REVIEWER = "in  403 403 go  403 go  403 403"
API_ANYONE = "401 ok  ok  ok  ok  ok  ok  ok"
API_MEMBERS = "401 ok  ok  ok  ok  ok  ok  403"
API_READERS = "401 ok  ok  ok  ok  404 404 403"


def model_admin(model, *more, add=ADMINS, delete=ADMINS):
    pages = {
        "changelist": ADMINS,
        "add": add,
        "change": ADMINS,
        "delete": delete,
        **dict.fromkeys(more, ADMINS),
    }
    pages["history"] = "in 403 403 403 403 403 403 go"
    return {f"admin:{model}_{page}": {"GET": row} for page, row in pages.items()}


ROUTES = {
    "home": {"GET": "in go go go go go go go"},
    "health": {"GET": PUBLIC},
    "metrics": {"GET": NOWHERE},
    "status": {"GET": ADMINS},
    "end_restore_notice": {"POST": ADMINS.replace("ok", "go")},
    "account_login": {"GET": "ok go go go go go go go", "POST": "ok go go go go go go go"},
    "account_logout": {"GET": SIGNED_IN, "POST": "in in in in in in in in"},
    "account_inactive": {"GET": PUBLIC},
    "account_change_password": {"GET": SIGNED_IN, "POST": SIGNED_IN},
    "account_reset_password": {"GET": PUBLIC, "POST": PUBLIC},
    "account_reset_password_done": {"GET": PUBLIC},
    "account_reset_password_from_key": {"GET": PUBLIC, "POST": PUBLIC},
    "account_reset_password_from_key_done": {"GET": PUBLIC},
    "find_organisations": {"GET": MEMBERS},
    "sites": {"GET": OFFICERS},
    "new_site": {"GET": OFFICERS, "POST": OFFICERS},
    "site": {"GET": OWN_OFFICERS, "POST": OWN_OFFICERS},
    "delete_site": {"POST": OWN_OFFICERS_POST},
    "dependencies:list": {"GET": OFFICERS},
    "dependencies:new": {"GET": OFFICERS, "POST": OFFICERS},
    "dependencies:import": {"GET": OFFICERS, "POST": OFFICERS},
    "dependencies:export": {"GET": OFFICERS},
    "dependencies:confirm": {"POST": OFFICERS.replace("ok", "go")},
    "dependencies:dependency": {"GET": OWN_OFFICERS, "POST": OWN_OFFICERS},
    "dependencies:remove": {"POST": OWN_OFFICERS_POST},
    "dependencies:at_risk": {"GET": "in 403 403 ok ok 404 403 403"},
    "dependencies:at_risk_in_situation": {"GET": "in 403 403 ok ok 404 403 403"},
    "dependencies:warn": {"GET": REVIEWERS.replace("go", "ok"), "POST": REVIEWERS},
    "dependencies:decline_follow_up": {"POST": REVIEWERS},
    "dependencies:warnings": {"GET": MEMBERS},
    "dependencies:warning": {"GET": "in 404 404 404 404 404 ok 403"},
    "dependencies:answer_warning": {"POST": "in 404 403 403 403 403 go 403"},
    "api:sites": {"GET": STAFF.replace("in", "401"), "POST": OFFICERS.replace("in", "401")},
    "api:dependencies": {"GET": STAFF.replace("in", "401"), "POST": "401 ok 403 403 403 403 400 403"},
    "api:dependency": {"DELETE": OWN_OFFICERS.replace("in", "401")},
    "api:warnings": {"GET": API_MEMBERS},
    "api:answer_warning": {"POST": "401 404 403 403 403 403 ok 403"},
    "api:at_risk": {"GET": "401 403 403 ok ok 404 404 403"},
    "api:warn": {"POST": "401 403 403 ok 403 404 404 403"},
    "import_sites": {"GET": OFFICERS, "POST": OFFICERS},
    "export_sites": {"GET": OFFICERS},
    "incidents:find_sites": {"GET": STAFF},
    "incidents:prepared_list": {"GET": OFFICERS},
    "incidents:new_prepared": {"GET": OFFICERS, "POST": OFFICERS},
    "incidents:prepared": {"GET": OWN_OFFICERS, "POST": OWN_OFFICERS},
    "incidents:remove_prepared": {"POST": OWN_OFFICERS_POST},
    "incidents:prepare_from_report": {"GET": OWN_OFFICERS},
    "incidents:attachment": {"GET": READERS},
    "incidents:attachment_preview": {"GET": READERS},
    "incidents:upload": {"POST": DRAFTERS},
    "incidents:upload_preview": {"GET": DRAFTERS},
    "incidents:follow_with_files": {"POST": STAFF},
    "api:attachments": {"POST": "401 415 403 415 403 415 415 403"},
    "api:attachment": {"GET": API_READERS},
    "incidents:list": {"GET": MEMBERS},
    "incidents:new": {"GET": "in ok 403 go 403 go ok 403", "POST": "in go 403 go 403 go go 403"},
    "incidents:on_behalf": {"GET": "in 403 403 ok 403 ok 403 403"},
    "incidents:new_for": {"GET": "in ok 403 ok 403 403 403 403", "POST": "in go 403 go 403 403 403 403"},
    "incidents:blank": {"GET": OFFICERS},
    "incidents:incident": {"GET": READERS},
    "incidents:follow_up": {"GET": "in ok 403 ok 403 404 404 403", "POST": "in go 403 go 403 404 404 403"},
    "incidents:report": {"GET": READERS},
    "incidents:pdf": {"GET": READERS},
    "incidents:draft": {"GET": DRAFTERS, "POST": DRAFTERS_GO},
    "incidents:check": {"GET": DRAFTERS, "POST": DRAFTERS_GO},
    "incidents:receipt": {"GET": DRAFTERS_GO},
    "incidents:discard": {"POST": DRAFTERS_GO},
    "incidents:restart": {"POST": DRAFTERS_GO},
    "incidents:offline": {"GET": PUBLIC},
    "incidents:service_worker": {"GET": PUBLIC},
    "language": {"POST": "go go go go go go go go"},
    "incidents:hazards": {"GET": MEMBERS},
    "incidents:towns": {"GET": MEMBERS},
    "desk:inbox": {"GET": MEMBERS},
    "desk:pulse": {"GET": MEMBERS},
    "desk:export_progress": {"GET": MEMBERS},
    "desk:export": {"GET": MEMBERS},
    "desk:map": {"GET": MEMBERS},
    "desk:map_data": {"GET": MEMBERS},
    "desk:wall": {"GET": MEMBERS},
    "desk:statistics": {"GET": MEMBERS},
    "desk:acknowledge": {"POST": "in 403 403 go 403 404 404 403"},
    "desk:many": {"POST": REVIEWERS},
    "desk:assess": {"GET": REVIEWERS.replace("go", "ok"), "POST": REVIEWERS},
    "desk:ladder": {"GET": MEMBERS, "POST": STAFF},
    **{f"desk:{name}": {"POST": STAFF.replace("ok", "go")} for name in ("test_ladder", "take_duty")},
    "api:escalation": dict.fromkeys(("GET", "PUT"), STAFF.replace("in", "401")),
    "desk:export_statistics": {"GET": MEMBERS},
    "situations:list": {"GET": MEMBERS},
    **{f"situations:{name}": {"GET": OWN_CENTRE} for name in ("situation", "report", "pdf")},
    **{f"situations:{name}": {"POST": REVIEWERS} for name in ("group", "change", "take_out", "send", "sign")},
    "situations:write": {"GET": REVIEWERS.replace("go", "ok"), "POST": REVIEWERS},
    **{f"situations:{name}": {"GET": CENTRES} for name in ("log", "handover_now")},
    **{f"situations:{name}": {"POST": ANY_REVIEWER} for name in ("write_entry", "hand_over")},
    "situations:handover": {"GET": "in 403 403 ok ok 404 403 403"},
    "api:acknowledge_many": {"POST": "401 403 403 ok 403 404 404 403"},
    "api:assessment": {"POST": "401 403 403 ok 403 404 404 403"},
    "api:situations": {"GET": CENTRES.replace("in", "401"), "POST": "401 403 403 ok 403 400 403 403"},
    **{f"api:{name}": {"GET": OWN_CENTRE.replace("in", "401")} for name in ("situation", "situation_pdf")},
    **{
        f"api:situation_{name}": {"POST": "401 404 404 ok 403 404 404 403"}
        for name in ("incidents", "reports")
    },
    "desk:assign": {"POST": REVIEWERS},
    "desk:note": {"POST": REVIEWERS},
    "desk:write": {"POST": REVIEWERS},
    "desk:mark_read": {"POST": REVIEWERS},
    "desk:answer": {"POST": OWN_OFFICERS_POST},
    "desk:forward": {"POST": REVIEWERS},
    "desk:waive": {"POST": REVIEWERS},
    "desk:ruling": {"GET": REVIEWERS.replace("go", "ok"), "POST": REVIEWERS},
    "desk:mark_cyber": {"POST": "in go 403 go 403 404 404 403"},
    "api:rulings": {"POST": "401 403 403 ok 403 404 404 403"},
    "duties:notice": {"GET": REVIEWERS.replace("go", "ok"), "POST": REVIEWERS},
    "duties:withdraw_notice": {"POST": REVIEWERS},
    "duties:hold": {"GET": "in ok 403 ok 403 404 404 403", "POST": "in go 403 go 403 404 404 403"},
    **{f"duties:{name}": {"GET": CENTRES} for name in ("summary", "summary_file")},
    "api:notices": {"GET": "401 403 403 ok ok 404 404 403", "POST": "401 403 403 ok 403 404 404 403"},
    "api:summary": {"GET": CENTRES.replace("in", "401")},
    **{name: {"GET": NOBODY, "POST": NOBODY} for name in ("colleagues", "colleague")},
    "api:acknowledge": {"POST": "401 403 403 ok 403 404 404 403"},
    "api:forward": {"POST": "401 403 403 ok 403 404 404 403"},
    "api:statistics": {"GET": API_MEMBERS},
    "tokens": {"GET": SIGNED_IN, "POST": SIGNED_IN},
    "revoke_token": {"POST": "in go 404 404 404 404 404 404"},
    "exchange:from_file": {"GET": OFFICERS, "POST": OFFICERS},
    "exchange:cap": {"GET": READERS},
    "exchange:methane": {"GET": READERS},
    "exchange:webhooks": {"GET": STAFF, "POST": STAFF},
    "exchange:test_webhook": {"POST": DRAFTERS_GO},
    "exchange:remove_webhook": {"POST": DRAFTERS_GO},
    "admin:login": {"GET": "in in in in in in in in"},
    "admin:index": {"GET": ADMINS},
    "admin:app_list": {"GET": ADMINS},
    "admin:jsi18n": {"GET": ADMINS},
    "admin:autocomplete": {"GET": NOBODY},
    **model_admin("exchange_delivery", add=NOBODY, delete=NOBODY),
    **model_admin("exchange_webhook", delete=NOBODY),
    **model_admin("accounts_auditentry", "export", add=NOBODY, delete=NOBODY),
    **model_admin("accounts_organisation", "import", "export"),
    **model_admin("accounts_person", "sign_in", "erase", "import", "export", delete=NOBODY),
    **model_admin("coordination_deadlinerule"),
    **model_admin("vocabularies_hazard", "import", "export"),
    **model_admin("vocabularies_sector", "import", "export"),
    "demo_sign_in": {"POST": NOWHERE},
    "first_run": {"GET": NOWHERE, "POST": NOWHERE},
    "profile": {"GET": SIGNED_IN, "POST": SIGNED_IN},
    "organisation": {"GET": MEMBERS, "POST": "in go 403 go 403 go go 403"},
    "mark_changes_seen": {"POST": "in go go go go go go 403"},
    "account_reauthenticate": {"GET": SIGNED_IN, "POST": SIGNED_IN},
    "openid_connect_login": {"GET": NOWHERE},
    "openid_connect_callback": {"GET": NOWHERE},
    "socialaccount_login_cancelled": {"GET": PUBLIC},
    "mfa_index": {"GET": SIGNED_IN},
    "mfa_authenticate": {"GET": SENT_ON},
    "mfa_login_webauthn": {"GET": "in go go go go go go go"},
    "mfa_list_webauthn": {"GET": SIGNED_IN},
    # These first ask for the password again, or need a second factor that nobody here has.
    **{
        f"mfa_{name}": {"GET": SENT_ON}
        for name in ("activate_totp", "add_webauthn", "reauthenticate", "reauthenticate_webauthn")
    },
    "mfa_generate_recovery_codes": {"GET": SENT_ON},
    **{
        f"mfa_{name}_recovery_codes": {"GET": "in 404 404 404 404 404 404 404"}
        for name in ("view", "download")
    },
    **{f"mfa_{name}": {"GET": SENT_ON} for name in ("edit_webauthn", "remove_webauthn")},
    "mfa_deactivate_totp": {"GET": "in 404 404 404 404 404 404 404"},
    "exercises:overview": {"GET": MEMBERS},
    **{
        f"exercises:{name}": {"GET": PLANNERS, "POST": PLANNERS}
        for name in ("new", "new_scenario", "import_scenario")
    },
    "exercises:copy_scenario": {"POST": "in 403 403 go 403 go 403 403"},
    **{f"exercises:{name}": {"GET": SCRIPT_READERS} for name in ("scenario", "export_scenario")},
    **{
        f"exercises:{name}": {"GET": SCRIPT_READERS, "POST": SCRIPT_READERS}
        for name in ("change_scenario", "add_part", "change_part")
    },
    **{f"exercises:{name}": {"GET": READERS} for name in ("exercise", "state")},
    **{
        f"exercises:{name}": {"GET": CONTROLLER, "POST": CONTROLLER}
        for name in ("plan", "observe", "judge", "add_action")
    },
    **{f"exercises:{name}": {"GET": CONTROLLER} for name in ("report", "report_pdf")},
    **{f"exercises:{name}": {"POST": CONTROLLER.replace("ok", "go")} for name in ("command", "release")},
    "exercises:finish_action": {"POST": "in go 403 go 403 404 404 403"},
    "exercises:overrule": {"GET": CONTROLLER, "POST": CONTROLLER},
    "exercises:roles": {"GET": CONTROLLER, "POST": CONTROLLER.replace("ok", "go")},
    "api:exercise_results": {"GET": CONTROLLER.replace("in", "401")},
    # The reviewer's centre has an after-action report on the real incident.
    "exercises:review_incident": {"POST": "in go 403 go 403 404 404 403"},
    "exercises:review_situation": {"POST": "in 404 403 go 403 404 404 403"},
    **{f"exercises:{name}": {"GET": OWN_CENTRE} for name in ("review", "review_pdf")},
    "exercises:review_feedback": {"GET": OWN_CENTRE, "POST": OWN_CENTRE},
    **{
        f"exercises:review_{name}": {"GET": REVIEW_WRITERS, "POST": REVIEW_WRITERS}
        for name in ("observe", "add_action")
    },
    "exercises:review_write": {"GET": REVIEW_WRITERS, "POST": REVIEW_WRITERS.replace("ok", "go")},
    **{
        f"exercises:review_{name}": {"POST": REVIEW_WRITERS.replace("ok", "go")}
        for name in ("sign", "finish_action")
    },
    "api:exercises": {"POST": "401 403 403 ok 403 ok 403 403"},
    "api:exercise_report": {"GET": CONTROLLER.replace("in", "401")},
    **{f"api:exercise_{name}": {"POST": CONTROLLER.replace("in", "401")} for name in ("start", "stop")},
    **{f"api:exercise_{name}": {"POST": "401 403 403 409 403 404 404 403"} for name in ("pause", "resume")},
    "api:schema": {"GET": PUBLIC},
    "api:docs": {"GET": PUBLIC},
    "api:feed": {"GET": API_MEMBERS},
    "api:cap": {"GET": API_READERS},
    "api:methane": {"GET": API_READERS},
    "api:prefill": {"POST": "401 415 403 415 403 415 415 403"},
    "api:me": {"GET": API_ANYONE},
    "api:sectors": {"GET": API_ANYONE},
    "api:hazards": {"GET": API_ANYONE},
    "api:organisations": {"GET": API_ANYONE},
    "api:incidents": {"GET": API_MEMBERS, "POST": "401 ok 403 403 403 403 ok 403"},
    "api:incident": {"GET": API_READERS},
    "api:follow_ups": {"POST": "401 ok 403 403 403 404 404 403"},
    "api:report": {"GET": API_READERS},
    "api:pdf": {"GET": API_READERS},
}
# A manager has a role too. The operator's is a viewer, and the other is a reviewer at a centre that was not told.
# Each gets what that role gets, except here.
MANAGERS = {"manager": "viewer", "other_manager": "outsider"}
FOR_MANAGERS = {"colleagues": "ok ok", "colleague": "ok 404"}
BODIES = {
    **{
        name: {"significant": "false", "cyber": "false", "reason": "Text"}
        for name in ("desk:ruling", "api:rulings")
    },
    "duties:hold": {"reason": "Text"},
    "api:notices": {"to": "BG"},
    "colleague": {"action": "link"},
    "api:incidents": example("initial"),
    "api:follow_ups": example("update"),
    "api:forward": {"recipients": ["FIRE"]},
    "api:exercises": {"scenario": "earthquake", "participants": ["WPSG"]},
    "api:acknowledge_many": {"reports": [{"incident_id": INCIDENT, "number": 1}]},
    "api:situations": {"title": "Text", "incidents": [INCIDENT]},
    "api:escalation": {"steps": []},
    "api:situation_reports": {"assessment": "Text"},
    "desk:many": {"action": "acknowledge", "selected": f"{INCIDENT}:1"},
    "situations:group": {"selected": INCIDENT, "title": "Text", "confirmed": "yes"},
    "situations:change": {"title": "Text"},
    "situations:write": {"assessment": "Text"},
    "situations:send": {"recipients": "FIRE"},
    "situations:write_entry": {"entry": "Text", "kind": "call"},
    "incidents:upload": {"name": "plan.txt", "size": 4, "start": 0},
    "incidents:follow_with_files": {"id": uuid.UUID(int=1)},
    "api:sites": {"name": "Depot", "area": "Tripoli", "latitude": 37, "longitude": 22},
    "api:dependencies": {"supplier": "RAIL", "service": "Chlorine"},
    **{name: {"recipients": ["RAIL"]} for name in ("api:warn", "dependencies:warn")},
    **{name: {"answer": "not_affected"} for name in ("api:answer_warning", "dependencies:answer_warning")},
    "desk:note": {"note": "Text"},
    "desk:write": {"message": "Text", "kind": "advice"},
    "desk:answer": {"answer": "Text"},
    "desk:forward": {"recipients": "FIRE"},
    "desk:waive": {"reason": "Text"},
}


KEY_PAGES = ("mfa_edit_webauthn", "mfa_remove_webauthn")


def all_routes(resolver=None, prefix=""):
    for entry in (resolver or get_resolver()).url_patterns:
        if isinstance(entry, URLResolver):
            yield from all_routes(entry, f"{prefix}{entry.namespace}:" if entry.namespace else prefix)
        # The admin's unnamed routes only redirect old addresses to named ones.
        elif entry.name or prefix != "admin:":
            yield f"{prefix}{entry.name}", entry


def set_scene(people):
    """Returns a function that gives a route's address."""
    sent, unsent = stored_picture(people.officer), stored_picture(people.officer)
    report = file_initial(people.officer, attachments=[{"id": str(sent.pk), "caption": "The slide"}])
    prepared = PreparedReport.objects.create(
        organisation_id="WPSG", name="Main burst", inputs={"hazard": "landslide"}, updated_by=people.officer
    )
    draft = Draft.objects.create(
        organisation_id="WPSG",
        operator_id="WPSG",
        incident=report.incident,
        type="update",
        based_on=1,
        updated_by=people.officer,
    )
    site = Site.objects.create(organisation_id="WPSG", name="Plant", area="Tripoli", latitude=1, longitude=1)

    message = Message.objects.create(incident=report.incident, centre_id="CIVP", kind="question", text="Why?")

    webhook = Webhook.objects.create(organisation_id="WPSG", url="https://localhost/")
    Token.issue(people.officer)
    owned = {"incidents": draft, "desk": message, "exchange": webhook, "revoke_token": Token.objects.get()}
    rows = {
        "delivery": Delivery.objects.create(
            organisation_id="CIVP", purpose="report", channel="email", report=report
        )
    }

    rows |= {
        "webhook": webhook,
        "person": people.viewer,
        "organisation": Organisation.objects.get(pk="RAIL"),
        "sector": Sector.objects.create(code="national", sector="National", entity_type="Addition"),
        "hazard": Hazard.objects.create(term="national addition"),
        "deadlinerule": DeadlineRule.objects.create(code="national", title="National law"),
        "auditentry": AuditEntry.objects.first(),
    }

    exercise = plan_exercise(
        person=people.reviewer, document=shipped()["earthquake"], participants=["WPSG", "CIVP"]
    )
    inject = exercise.scenario.injects.first()
    exercise_parts = {
        "exercises:release": inject,
        "exercises:overrule": exercise.scenario.objectives.get(
            task="file", report_type="any", audience=["role:grid"]
        ),
        "exercises:judge": exercise.scenario.objectives.get(task="judged"),
        "exercises:finish_action": exercise.actions.create(organisation_id="WPSG", due_on="2030-01-01"),
    }

    situation = open_situation(
        person=people.reviewer, title="Slides", incidents=incidents_for(people.reviewer)
    )
    issue_report(person=people.reviewer, situation=situation, assessment="It is getting worse.")
    add_entry(person=people.reviewer, kind="decision", text="The road stays closed.", situation=situation)
    handover = hand_over(person=people.watcher, remarks="All is quiet.")

    dependency = Dependency.objects.create(organisation_id="WPSG", supplier_id="RAIL", service="Chlorine")
    depot = Site.objects.create(
        organisation_id="RAIL", name="Depot", area="Tripoli", latitude=37.5, longitude=22.4
    )
    Dependency.objects.create(
        organisation_id="RAIL", supplier_id="WPSG", service="Water", site=depot, hours=8
    )
    source = incident_or_404(people.reviewer, INCIDENT)
    warning = send_warning(person=people.reviewer, source=source, recipients=["RAIL"], text="Save water.")

    notice = record_notice(person=people.reviewer, known=source, to="RO")

    review = Review.objects.create(organisation_id="CIVP", known=source)
    to_do = CorrectiveAction.objects.create(
        review=review, organisation_id="CIVP", text="Train", due_on="2030-01-01"
    )

    entries = dict(all_routes())

    @cache
    def address(name):
        pattern = entries[name].pattern
        values = {
            "incident_id": INCIDENT,
            "number": 1,
            "report_type": "update",
            "uidb36": "1",
            "key": uuid.uuid4(),
        }
        values |= {"code": "WPSG", "extension": "csv"}
        values["pk"] = owned.get(name.partition(":")[0], site).pk
        row = next((row for model, row in rows.items() if f"_{model}_" in name), site)
        values |= {"app_label": "exchange", "object_id": row.pk, "provider_id": "sso", "secret": "guess"}
        values["attachment_id"] = unsent.pk if "upload" in name else sent.pk
        values["to"] = "BG"
        if name in ("colleague", "duties:withdraw_notice"):
            values["pk"] = people.officer.pk if name == "colleague" else notice.pk
        if "prepared" in name:
            values["pk"] = prepared.pk
        if "dependenc" in name or "warning" in name:
            values |= {"code": warning.code, "pk": dependency.pk}
        if "situation" in name:
            values |= {"code": situation.code, "pk": handover.pk}
        if "exercise" in name:
            values |= {
                "code": exercise.code,
                "key": "earthquake",
                "name": "start",
                "part": "injects",
                "item": inject.pk,
            }
            values["pk"] = exercise_parts.get(name, exercise.scenario).pk
        if name.startswith("exercises:review"):
            values |= {"pk": review.pk, "item": to_do.pk, "code": situation.code}
        return reverse(
            name,
            kwargs={
                key: values[key] for key in pattern.regex.groupindex or (["pk"] if name in KEY_PAGES else [])
            },
        )

    return address
