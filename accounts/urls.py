from allauth.account import views as allauth
from allauth.socialaccount import views as social
from csp.decorators import csp_update
from django.conf import settings
from django.urls import include, path, re_path

from accounts.views import colleagues, directory, language, own_details, single_sign_on, sites, tokens

# The sign-in page posts on to the identity provider, which may then send the browser to any of its hosts.
_providers = ["https:", *settings.CWA_OIDC_ORIGINS] if settings.CWA_OIDC_ORIGINS else []
_login = csp_update({"form-action": _providers})(allauth.login) if _providers else allauth.login

# The routes are listed one by one, because allauth's own list also lets people sign up and change their address.
sign_in = [
    path("2fa/", include("allauth.mfa.urls")),
    path("oidc/<provider_id>/login/", single_sign_on.login, name="openid_connect_login"),
    path("oidc/<provider_id>/login/callback/", single_sign_on.callback, name="openid_connect_callback"),
    path("oidc/cancelled/", social.login_cancelled, name="socialaccount_login_cancelled"),
    path("reauthenticate/", allauth.reauthenticate, name="account_reauthenticate"),
    path("login/", _login, name="account_login"),
    path("logout/", allauth.logout, name="account_logout"),
    path("inactive/", allauth.account_inactive, name="account_inactive"),
    path("password/change/", allauth.password_change, name="account_change_password"),
    path("password/reset/", allauth.password_reset, name="account_reset_password"),
    path("password/reset/done/", allauth.password_reset_done, name="account_reset_password_done"),
    path(
        "password/reset/key/done/",
        allauth.password_reset_from_key_done,
        name="account_reset_password_from_key_done",
    ),
    re_path(
        r"^password/reset/key/(?P<uidb36>[0-9A-Za-z]+)-(?P<key>.+)/$",
        allauth.password_reset_from_key,
        name="account_reset_password_from_key",
    ),
]

urlpatterns = [
    path("accounts/", include(sign_in)),
    path("organisations/search/", directory.find_organisations, name="find_organisations"),
    path("language/", language.choose_language, name="language"),
    path("profile/", own_details.profile, name="profile"),
    path("organisation/", own_details.organisation_page, name="organisation"),
    path("organisation/seen/", own_details.mark_changes_seen, name="mark_changes_seen"),
    path("people/", colleagues.colleague_list, name="colleagues"),
    path("people/<int:pk>/", colleagues.colleague_page, name="colleague"),
    path("tokens/", tokens.token_list, name="tokens"),
    path("tokens/<int:pk>/revoke/", tokens.revoke_token, name="revoke_token"),
    path("sites/", sites.site_list, name="sites"),
    path("sites/import/", sites.site_import, name="import_sites"),
    path("sites/export/", sites.site_export, name="export_sites"),
    path("sites/new/", sites.site_form, name="new_site"),
    path("sites/<int:pk>/", sites.site_form, name="site"),
    path("sites/<int:pk>/delete/", sites.delete_site, name="delete_site"),
]
