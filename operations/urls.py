from django.urls import path

from administration.site import site
from operations import views

urlpatterns = [
    path("healthz", views.health, name="health"),
    path("metrics", views.metrics, name="metrics"),
    path("admin/status/", site.admin_view(views.status_page), name="status"),
    path("admin/restored/end/", site.admin_view(views.end_notice), name="end_restore_notice"),
]
