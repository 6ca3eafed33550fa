from django.conf import settings
from django.http import HttpRequest

from accounts.models import Person
from accounts.second_factor import lacks_second_factor
from cwa_reports.demo_sign_in import offered_roles


def installation(request: HttpRequest) -> dict[str, object]:
    return {
        "is_demo": settings.CWA_DEMO,
        "demo_roles": offered_roles(request),
        # This is a function, so that only the sign-in page makes the query.
        "has_accounts": Person.objects.exists,
        "email_is_set_up": settings.CWA_EMAIL_IS_SET_UP,
        "sms_is_set_up": bool(settings.CWA_SMS_URL),
        "must_enrol": lacks_second_factor(request),
        "map_tiles": settings.CWA_MAP_TILES,
        "map_credit": settings.CWA_MAP_CREDIT,
    }
