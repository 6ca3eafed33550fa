from django.core.management import BaseCommand


class EverydayCommand(BaseCommand):
    """A command for those who run the server. It skips Django's system checks, which take a second or more."""

    requires_system_checks = []
