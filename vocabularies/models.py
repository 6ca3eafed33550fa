from collections.abc import Mapping
from functools import cache, lru_cache
from typing import ClassVar

from django.db import models
from django.utils import translation
from django.utils.translation import gettext_lazy as _

from vocabularies.languages import current_language, labelled, translated_languages

# Clause 4.3.1.3.2 accepts "seismic event" for an earthquake.
ALSO_ACCEPTED = {
    "OET-069": (
        "seismic event",
        "seismisches Ereignis",
        "evento sísmico",
        "événement sismique",
        "σεισμικό γεγονός",
    ),
}


class ListEntry(models.Model):
    TRANSLATED: ClassVar[tuple[str, ...]]

    retired = models.BooleanField(_("retired"), default=False)
    # The values that the shipped list last had, so that local edits can be detected. Empty for a national addition.
    shipped = models.JSONField(default=dict, editable=False)
    # An administrator's translations, such as {"term_fr": "crue"}. All others come from the language's catalogue.
    translations = models.JSONField(default=dict, editable=False)

    class Meta:
        abstract = True

    @property
    def is_national(self) -> bool:
        return not self.shipped

    @property
    def shipped_key(self) -> str:
        return str(self.shipped.get("code") or self.shipped.get("term"))

    @classmethod
    @cache
    def translation_keys(cls) -> dict[str, tuple[str, str]]:
        """Maps each key, such as "term_fr", to its field and language."""
        keys = {}
        for code in translated_languages():
            for field in cls.TRANSLATED:
                keys[f"{field}_{code}"] = (field, code)
        return keys

    def text(self, field: str, language: str | None = None) -> str:
        """Returns the field's text in a language, by default the reader's. English is the fallback."""
        return self._translation(field, language or current_language()) or str(getattr(self, field))

    def all_translations(self) -> dict[str, str]:
        return {key: self._translation(*place) for key, place in self.translation_keys().items()}

    def set_translations(self, texts: Mapping[str, str]) -> None:
        """Stores only the texts that differ from the catalogue, so that the others get its later corrections."""
        places = self.translation_keys()
        self.translations = {
            key: text for key, text in texts.items() if text and text != self._in_catalogue(*places[key])
        }

    def _translation(self, field: str, language: str) -> str:
        return self.translations.get(f"{field}_{language}") or self._in_catalogue(field, language)

    def _in_catalogue(self, field: str, language: str) -> str:
        return _look_up(self._meta.model_name, getattr(self, field), language)


@lru_cache(maxsize=20_000)
def _look_up(context: str, text: str, language: str) -> str:
    with translation.override(language):
        found = translation.pgettext(context, text) if text else ""
    return "" if found == text else found


class Sector(ListEntry):
    """A type of critical entity, from CWA 18024 Annex A or Directive (EU) 2022/2557."""

    TRANSLATED = ("sector", "subsector", "entity_type")

    code = models.CharField(_("code"), max_length=100, primary_key=True)
    sector = models.CharField(_("sector"), max_length=300)
    subsector = models.CharField(_("subsector"), max_length=300, blank=True)
    entity_type = models.CharField(_("type of entity"), max_length=300)
    source = models.CharField(_("source"), max_length=300, blank=True)

    class Meta:
        ordering = ["sector", "subsector", "entity_type"]
        verbose_name = _("sector")
        verbose_name_plural = _("sectors")

    def __str__(self) -> str:
        return self.name_in(current_language())

    def name_in(self, language: str) -> str:
        with translation.override(language):
            return labelled(self.group_in(language), self.text("entity_type", language))

    def group_in(self, language: str) -> str:
        return ", ".join(
            self.text(field, language) for field in ("sector", "subsector") if getattr(self, field)
        )

    @property
    def group(self) -> str:
        return self.group_in(current_language())

    @property
    def entity_label(self) -> str:
        return self.text("entity_type")


class Hazard(ListEntry):
    """An accepted term for a hazard. Only terms of the OASIS 1.0 list have a code."""

    TRANSLATED = ("term",)

    code = models.CharField(_("code"), max_length=7, unique=True, null=True, editable=False)  # noqa: DJ001
    term = models.CharField(_("term"), max_length=300, unique=True)
    older_term = models.CharField(_("older wording"), max_length=300, blank=True)
    # Everyday words that suggest this term, and are counted under it. They never replace what was typed.
    synonyms = models.JSONField(_("synonyms"), default=list, blank=True)
    cap_categories = models.JSONField(_("CAP categories"), default=list, blank=True)
    subcategories = models.CharField(_("subcategories"), max_length=300, blank=True)

    class Meta:
        ordering = ["term"]
        verbose_name = _("hazard")
        verbose_name_plural = _("hazards")

    def __str__(self) -> str:
        return self.text("term")

    @property
    def names(self) -> list[str]:
        """The term in every language."""
        return list(dict.fromkeys([self.term, *filter(None, self.all_translations().values())]))

    @property
    def everyday_words(self) -> list[str]:
        """The shipped synonyms in the reader's language, followed by the synonyms stored with the entry."""
        return [*self._synonyms_in(current_language()), *self.synonyms]

    @property
    def all_synonyms(self) -> list[str]:
        """The synonyms in every language."""
        words = list(self.synonyms)
        for code in translated_languages():
            words += self._synonyms_in(code)
        return words

    @property
    def accepted_wordings(self) -> list[str]:
        """The wordings that give a report this hazard's code, but stay in the report as they were typed."""
        return [*self.wordings, *ALSO_ACCEPTED.get(self.code or "", ())]

    @property
    def wordings(self) -> list[str]:
        """Every English name that the hazard has had, with the present name last."""
        return [name for name in (self.older_term, self.shipped.get("term"), self.term) if name]

    def _synonyms_in(self, language: str) -> list[str]:
        translated = _look_up("synonyms", self.shipped.get("term", ""), language)
        return [word.strip() for word in translated.split(";") if word.strip()]
