from django.apps import AppConfig


class ExercisesConfig(AppConfig):
    name = "exercises"

    def ready(self) -> None:
        from exchange.signals import worker_tick
        from exercises import conduct
        from incidents.signals import exercise_asked

        exercise_asked.connect(conduct.describe_for_filing)
        worker_tick.connect(conduct.release_everywhere)
