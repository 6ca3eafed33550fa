from django.db import models
from django.utils.translation import gettext_lazy as _


class ListEntry(models.Model):
    retired = models.BooleanField(_("retired"), default=False)
    # The entry as the shipped list last had it, which tells local edits apart. Empty for a national addition.
    shipped = models.JSONField(default=dict, editable=False)

    class Meta:
        abstract = True

    @property
    def is_national(self) -> bool:
        return not self.shipped

    @property
    def shipped_key(self) -> str:
        return str(self.shipped.get("code") or self.shipped.get("term"))


class Sector(ListEntry):
    """A type of critical entity, from CWA 18024 Annex A or Directive (EU) 2022/2557."""

    code = models.CharField(_("code"), max_length=100, primary_key=True)
    sector = models.CharField(_("sector"), max_length=300)
    subsector = models.CharField(_("subsector"), max_length=300, blank=True)
    entity_type = models.CharField(_("type of entity"), max_length=300)
    source = models.CharField(_("source"), max_length=300, blank=True)

    class Meta:
        ordering = ["sector", "subsector", "entity_type"]
        verbose_name, verbose_name_plural = _("sector"), _("sectors")

    def __str__(self) -> str:
        return f"{self.group}: {self.entity_type}"

    @property
    def group(self) -> str:
        return f"{self.sector}, {self.subsector}" if self.subsector else self.sector


class Hazard(ListEntry):
    """An accepted term for a hazard. Only terms of the OASIS 1.0 list have a code."""

    code = models.CharField(_("code"), max_length=7, unique=True, null=True, editable=False)  # noqa: DJ001
    term = models.CharField(_("term"), max_length=300, unique=True)
    older_term = models.CharField(_("older wording"), max_length=300, blank=True)
    # Everyday words that lead to this term as a suggestion. They never replace what was typed.
    synonyms = models.JSONField(_("synonyms"), default=list, blank=True)
    cap_categories = models.JSONField(_("CAP categories"), default=list, blank=True)
    subcategories = models.CharField(_("subcategories"), max_length=300, blank=True)

    class Meta:
        ordering = ["term"]
        verbose_name, verbose_name_plural = _("hazard"), _("hazards")

    def __str__(self) -> str:
        return self.term

    @property
    def wordings(self) -> list[str]:
        """Every name that it has had, the present one last."""
        return [name for name in (self.older_term, self.shipped.get("term"), self.term) if name]
