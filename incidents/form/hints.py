"""What the standard wants in each field, in our own words. A field without a hint shows only its label."""

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

CANCEL_REASON = _("Why the incident is withdrawn, such as a false alarm or a report sent twice.")
ADD_TO_DESCRIPTION = _("Add what you know now, and remove what is not true any more.")

HINTS: dict[str, StrOrPromise] = {
    "recipients": _("Every recipient sees who else was told."),
    "linked_incident": _("Did another reported incident cause this one, or follow from it?"),
    "linked_incident_id": _("Yours or another operator's, such as WPSG-20220510-01."),
    "reporter": _("A name or a position."),
    "authorised_person": _("Who answers for the organisation's reports."),
    "phone": _("Where that person can be reached now."),
    "country": _("Where it happened."),
    "time_zone": _("For the times in this report."),
    "occurred_at": _("When it happened or, for a threat, is expected. Year first, such as 2026-05-10 15:05."),
    "certainty": _("How sure you are of the impacts, not of whether it happened."),
    "area": _("The town, district or region."),
    "latitude": _("Or a map link, UTM, MGRS or plus code."),
    "elevation": _("Above sea level, such as 650 m."),
    "radius": _("Around the point, such as 500 m or 30 km."),
    "polygon": _(
        "The affected area. Draw it on the map, or paste latitude,longitude corners, WKT, GeoJSON or KML."
    ),
    "description": _(
        "Briefly: what happened and why, what and who is affected, and what may follow. "
        "For a threat, name its source if you know it."
    ),
    "accessibility": _(
        "Which ways in and out are open or blocked, by land, sea and air, and the largest vehicle that gets through."
    ),
    "hazard": _("What caused it. Pick an accepted term, or use your own words."),
    "severity": _("Rate a threat as if it had happened."),
    "urgency": _("How soon others must act."),
    "priority": _("How responders should rank it."),
    "impacts": _(
        "The state of the service and the kind of damage. "
        "Say if safety, availability, integrity or confidentiality is affected."
    ),
    "impact_scale": _("An estimate will do."),
    "service_affected": _("Such as “drinking water, western main”."),
    "human_losses": _("Staff and public, at your site and nearby."),
    "external_impacts": _("What this may do to other infrastructure."),
    "recovery_time": _(
        "When all or part of the service will be back. A clock time stays true longer than “in 2 hours”."
    ),
    "vulnerabilities": _(
        "Risks to the environment, and to people at special risk, as in hospitals, schools or crowds."
    ),
    "alternative": _("Can the service be provided another way?"),
    "alternative_provider": _("The unit or operator that steps in."),
    "actions": _("What you are doing, and will do next."),
    "resources": _("The crews and equipment at work, how many, and what more you need."),
    "aware_at": _(
        "When your organisation learned of it. The 24 hours for the initial report count from then."
    ),
    "users_affected": _("How many."),
    "users_affected_percent": _("Per cent of all your users."),
    "restored_at": _("When the service came back."),
    "isolated_area": _("Is the area hard to reach or supply, like an island or a mountain valley?"),
    "affected_countries": _("Names or codes, with commas between them."),
    "attachments": _("Up to 10 files of 25 MB each. A slow upload never delays the report."),
    "detailed": _("This is the detailed report that Article 15 asks for within a month."),
}
