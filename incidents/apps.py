from django.apps import AppConfig
from django.db.models.signals import post_migrate, pre_delete


class IncidentsConfig(AppConfig):
    name = "incidents"

    def ready(self) -> None:
        from accounts.append_only import keep_append_only, keep_once_linked
        from accounts.models import Site
        from incidents import search_index
        from incidents.converters import register_converters
        from incidents.models import Attachment, AttachmentPart, Incident, Report, SentAttachment
        from incidents.models.stubs import INCIDENT_OF_REPORT, Stub, deleted_with_incident
        from incidents.prepared.editing import keep_place_of_site

        register_converters()
        post_migrate.connect(search_index.install, sender=self)
        pre_delete.connect(keep_place_of_site, sender=Site)
        keep_append_only(Report, deleted_with_incident("OLD.incident_id"))
        keep_append_only(Incident, deleted_with_incident("OLD.id"))
        keep_append_only(SentAttachment, deleted_with_incident(INCIDENT_OF_REPORT))
        keep_append_only(Stub)
        keep_once_linked(Attachment, "id", SentAttachment, "attachment_id")
        keep_once_linked(AttachmentPart, "attachment_id", SentAttachment, "attachment_id")
