from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from accounts.models import Person
from accounts.people import issue_token


class Command(BaseCommand):
    help = "Prints a new API token with the rights of its owner."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("email")

    def handle(self, *args: Any, email: str, **options: Any) -> None:
        person = Person.objects.active(email)
        if person is None:
            raise CommandError(f"There is no active account for {email}.")
        self.stdout.write(issue_token(person, name="add_token", actor=None))
