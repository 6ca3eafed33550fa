from accounts.models.organisations import Category, Kind, Organisation, Site
from accounts.models.people import Person, Role
from accounts.models.tokens import Token

__all__ = ["Category", "Kind", "Organisation", "Person", "Role", "Site", "Token"]
