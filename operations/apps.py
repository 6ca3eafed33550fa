from django.apps import AppConfig


class OperationsConfig(AppConfig):
    name = "operations"

    def ready(self) -> None:
        from exchange.signals import worker_tick
        from operations.status import note_sign_of_life

        worker_tick.connect(note_sign_of_life)
