from django.apps import AppConfig
from django.contrib.auth.signals import user_logged_in


class OperationsConfig(AppConfig):
    name = "operations"

    def ready(self) -> None:
        from exchange.signals import worker_tick
        from operations.restore_notice import note_at_sign_in
        from operations.status import note_sign_of_life

        worker_tick.connect(note_sign_of_life)
        user_logged_in.connect(note_at_sign_in)
