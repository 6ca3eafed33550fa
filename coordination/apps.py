from django.apps import AppConfig


class CoordinationConfig(AppConfig):
    name = "coordination"

    def ready(self) -> None:
        from coordination.conversation import follow_up_questions
        from coordination.deadlines import track_deadlines
        from incidents.signals import report_filed

        report_filed.connect(track_deadlines)
        report_filed.connect(follow_up_questions)
