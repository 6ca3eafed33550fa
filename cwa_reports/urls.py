from django.urls import include, path

from cwa_reports import views

api = [
    path("", include("vocabularies.api.urls")),
    path("", include("accounts.api.urls")),
    path("", include("incidents.api.urls")),
    path("", include("coordination.api.urls")),
]

urlpatterns = [
    path("", views.home, name="home"),
    path("healthz", views.health, name="health"),
    path("api/v1/", include((api, "api"))),
    path("", include("accounts.urls")),
    path("", include("incidents.urls")),
    path("", include("coordination.urls")),
]

handler400 = views.bad_request
handler403 = views.forbidden
handler404 = views.not_found
handler500 = views.server_error
