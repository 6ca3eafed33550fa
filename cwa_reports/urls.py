from django.urls import URLPattern, URLResolver, include, path

from administration.first_run import create_administrator
from administration.site import site
from cwa_reports import demo_sign_in, error_pages, views
from cwa_reports.openapi import views as openapi

api: list[URLPattern | URLResolver] = [
    path("", include("vocabularies.api.urls")),
    path("", include("accounts.api.urls")),
    path("", include("incidents.api.urls")),
    path("", include("exchange.api.urls")),
    path("", include("coordination.api.urls")),
    path("", include("situations.api.urls")),
    path("", include("dependencies.api.urls")),
    path("", include("duties.api.urls")),
    path("", include("exercises.api.urls")),
    path("schema/", openapi.schema, name="schema"),
    path("docs/", openapi.docs, name="docs"),
]

urlpatterns = [
    path("", views.home, name="home"),
    path("", include("operations.urls")),
    path("api/v1/", include((api, "api"))),
    path("", include("accounts.urls")),
    path("", include("incidents.urls")),
    path("", include("exchange.urls")),
    path("", include("coordination.urls")),
    path("", include("situations.urls")),
    path("", include("dependencies.urls")),
    path("", include("duties.urls")),
    path("", include("exercises.urls")),
    path("demo/sign-in/", demo_sign_in.sign_in, name="demo_sign_in"),
    path("admin/", site.urls),
    path("first-run/<slug:secret>/", create_administrator, name="first_run"),
]

handler400 = error_pages.bad_request
handler403 = error_pages.forbidden
handler404 = error_pages.not_found
handler500 = error_pages.server_error
