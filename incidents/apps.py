from django.apps import AppConfig


class IncidentsConfig(AppConfig):
    name = "incidents"

    def ready(self) -> None:
        from accounts.append_only import keep_append_only
        from incidents.converters import register_converters
        from incidents.models import Incident, Report

        register_converters()
        keep_append_only(Report)
        keep_append_only(Incident)
