from accounts.models.audit import AccessChange, Action, AuditEntry
from accounts.models.organisations import Category, Kind, Organisation, Site
from accounts.models.people import Person, Role
from accounts.models.tokens import Token

__all__ = [
    "AccessChange",
    "Action",
    "AuditEntry",
    "Category",
    "Kind",
    "Organisation",
    "Person",
    "Role",
    "Site",
    "Token",
]
