from typing import Any

from django.core.management import CommandError, CommandParser

from accounts.forms import parse_token_days
from accounts.management.everyday_command import EverydayCommand
from accounts.models import Person
from accounts.people import issue_token
from typed_values import Refused


class Command(EverydayCommand):
    help = "Prints a new API token with the rights of its owner."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("email")
        parser.add_argument("--read-only", action="store_true")
        parser.add_argument("--days", help="until it expires; by default it never does")

    def handle(self, *args: Any, email: str, **options: Any) -> None:
        person = Person.objects.active(email)
        if person is None:
            raise CommandError(f"There is no active account for {email}.")
        try:
            days = None if options.get("days") is None else parse_token_days(options["days"])
        except Refused as refusal:
            raise CommandError(f"--days: {refusal}") from None
        read_only = options.get("read_only", False)
        self.stdout.write(issue_token(person, name="add_token", actor=None, read_only=read_only, days=days))
