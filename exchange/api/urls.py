from django.urls import path

from exchange.api import views
from incidents.converters import REPORT

urlpatterns = [
    path(REPORT + "cap/", views.Cap.as_view(), name="cap"),
    path(REPORT + "methane/", views.Methane.as_view(), name="methane"),
    path("prefill/", views.Prefill.as_view(), name="prefill"),
]
