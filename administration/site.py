from typing import Any
from urllib.parse import unquote

from django.contrib import admin
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import BadRequest, PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.urls import URLPattern, URLResolver, reverse
from django.utils.decorators import method_decorator
from django.utils.translation import gettext_lazy as _

# Only allauth handles sign-in and passwords, so that there is only one way in to protect.
_NOT_OFFERED = {"logout", "password_change", "password_change_done", "view_on_site"}


class AdministrationSite(admin.AdminSite):
    site_header = site_title = "CWA Reports"
    index_title = _("Administration")
    index_template = "admin/start.html"
    enable_nav_sidebar = False
    final_catch_all_view = False

    def get_urls(self) -> list[URLResolver | URLPattern]:
        return [url for url in super().get_urls() if getattr(url, "name", None) not in _NOT_OFFERED]

    def admin_view(self, view: Any, cacheable: bool = False) -> Any:
        guarded = super().admin_view(view, cacheable)

        def for_administrators(request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
            if not self.has_permission(request):
                raise PermissionDenied(_("Only administrators can open this."))
            if "\0" in unquote(request.get_full_path()):
                raise BadRequest
            return guarded(request, *args, **kwargs)

        return for_administrators

    @method_decorator(login_not_required)
    def login(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        return redirect_to_login(request.GET.get("next", reverse("admin:index")))


site = AdministrationSite()
site.disable_action("delete_selected")
