from allauth.account import views as allauth
from django.urls import include, path, re_path

from accounts import views

# Listed one by one: allauth's own list would also let people sign up and change their address.
sign_in = [
    path("login/", allauth.login, name="account_login"),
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
    path("organisations/search/", views.find_organisations, name="find_organisations"),
    path("sites/", views.site_list, name="sites"),
    path("sites/new/", views.site_form, name="new_site"),
    path("sites/<int:pk>/", views.site_form, name="site"),
    path("sites/<int:pk>/delete/", views.delete_site, name="delete_site"),
]
