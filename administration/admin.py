"""Django imports this module at start-up. Importing the modules below registers their admin pages."""

from administration.admins import audit, deliveries, lists, organisations, people, rules, webhooks

__all__ = ["audit", "deliveries", "lists", "organisations", "people", "rules", "webhooks"]
