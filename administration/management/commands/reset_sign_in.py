from typing import Any

from django.core.management import CommandError, CommandParser

from accounts.management.everyday_command import EverydayCommand
from accounts.models import Person
from accounts.people import invite, remove_second_factors, remove_single_sign_on


class Command(EverydayCommand):
    help = (
        "For someone who is locked out: removes their second factors and their single sign-on identity, "
        "and prints a link to choose a password."
    )

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("email")

    def handle(self, *args: Any, email: str, **options: Any) -> None:
        person = Person.objects.active(email)
        if person is None:
            raise CommandError(f"There is no active account for {email}.")
        remove_second_factors(person, actor=None)
        remove_single_sign_on(person, actor=None)
        self.stdout.write(invite(person, actor=None, by_email=False))
