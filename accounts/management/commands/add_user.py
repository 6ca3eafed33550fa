import sys
from typing import Any

from django.core.management import CommandError, CommandParser

from accounts.management.everyday_command import EverydayCommand
from accounts.models import Organisation, Role
from accounts.people import add_person, invite
from typed_values import Refused


class Command(EverydayCommand):
    help = "Adds a person. Without --password-stdin it prints a link with which they choose a password."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("email")
        parser.add_argument("--organisation", metavar="CODE", type=str.upper)
        parser.add_argument("--role", type=str.lower, default="", help=", ".join(Role.values))
        parser.add_argument("--name", required=True, help="name or position, as it will stand in reports")
        parser.add_argument("--phone", default="")
        parser.add_argument("--admin", action="store_true")
        parser.add_argument(
            "--manager", action="store_true", help="may add and deactivate the organisation's people"
        )
        parser.add_argument("--password-stdin", action="store_true")

    def handle(self, *args: Any, **options: Any) -> None:
        code = options["organisation"]
        organisation = Organisation.objects.filter(code=code).first()
        if code and organisation is None:
            raise CommandError(
                f"There is no organisation {code}. Add it with import_organisations, or in the browser."
            )
        password = sys.stdin.readline().rstrip("\r\n") if options["password_stdin"] else None
        try:
            person = add_person(
                email=options["email"],
                name=options["name"],
                organisation=organisation,
                role=options["role"],
                phone=options["phone"],
                is_admin=options["admin"],
                is_manager=options.get("manager", False),
                password=password,
            )
        except Refused as refusal:
            raise CommandError(str(refusal)) from None
        self.stdout.write(f"Added {person.email}.")
        if password is None:
            self.stdout.write(
                f"They choose a password here, within three days: {invite(person, actor=None, by_email=False)}"
            )
