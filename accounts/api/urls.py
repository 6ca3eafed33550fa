from django.urls import path

from accounts.api import views

urlpatterns = [
    path("me/", views.Me.as_view(), name="me"),
    path("organisations/", views.OrganisationList.as_view(), name="organisations"),
]
