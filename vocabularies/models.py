from django.db import models


class Sector(models.Model):
    """A type of critical entity, from CWA 18024 Annex A or Directive (EU) 2022/2557."""

    code = models.CharField(max_length=100, primary_key=True)
    sector = models.CharField(max_length=300)
    subsector = models.CharField(max_length=300, blank=True)
    entity_type = models.CharField(max_length=300)
    source = models.CharField(max_length=300, blank=True)
    retired = models.BooleanField(default=False)

    class Meta:
        ordering = ["sector", "subsector", "entity_type"]

    def __str__(self) -> str:
        return f"{self.group}: {self.entity_type}"

    @property
    def group(self) -> str:
        return f"{self.sector}, {self.subsector}" if self.subsector else self.sector


class Hazard(models.Model):
    """An accepted term for a hazard. Only terms of the OASIS 1.0 list have a code."""

    code = models.CharField(max_length=7, unique=True, null=True, blank=True)
    term = models.CharField(max_length=300, unique=True)
    older_term = models.CharField(max_length=300, blank=True)
    # Everyday words that lead to this term as a suggestion. They never replace what was typed.
    synonyms = models.JSONField(default=list, blank=True)
    cap_categories = models.JSONField(default=list, blank=True)
    subcategories = models.CharField(max_length=300, blank=True)
    retired = models.BooleanField(default=False)
    # The code or term it has in the shipped list, so that it is still recognised after rewording.
    shipped_as = models.CharField(max_length=300, unique=True, null=True, editable=False)  # noqa: DJ001

    class Meta:
        ordering = ["term"]

    def __str__(self) -> str:
        return self.term
