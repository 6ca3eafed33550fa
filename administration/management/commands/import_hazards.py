from administration.lists.command import ImportCommand
from administration.lists.hazards import HAZARDS


class Command(ImportCommand):
    kind = HAZARDS
