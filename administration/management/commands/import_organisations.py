from administration.lists.command import ImportCommand
from administration.lists.organisations import ORGANISATIONS


class Command(ImportCommand):
    kind = ORGANISATIONS
