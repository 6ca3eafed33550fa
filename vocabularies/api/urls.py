from django.urls import path

from vocabularies.api import views

urlpatterns = [
    path("sectors/", views.SectorList.as_view(), name="sectors"),
    path("hazards/", views.HazardList.as_view(), name="hazards"),
]
