from administration.lists.command import ImportCommand
from administration.lists.sectors import SECTORS


class Command(ImportCommand):
    kind = SECTORS
