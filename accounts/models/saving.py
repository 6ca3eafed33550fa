from collections.abc import Iterable
from copy import deepcopy
from typing import Any, Self

from django.db import models


class SavesChangesOnly(models.Model):
    """`save` writes only the fields that were changed since the row was read.

    Django writes every field. That would undo what another request stored meanwhile, such as a deactivation.
    """

    _stored_values: dict[str, Any] = {}

    class Meta:
        abstract = True

    def save(self, *args: Any, **options: Any) -> None:
        is_stored = self.pk is not None and self.pk == self._stored_values.get(self._meta.pk.attname)
        if (
            is_stored
            and not args
            and not options.get("force_insert")
            and options.get("update_fields") is None
        ):
            options["update_fields"] = self._changed_fields()
        super().save(*args, **options)
        self._note_stored_values(options.get("update_fields"))

    @classmethod
    def from_db(cls, *args: Any, **options: Any) -> Self:
        row = super().from_db(*args, **options)
        row._note_stored_values()
        return row

    def refresh_from_db(self, using: Any = None, fields: Any = None, from_queryset: Any = None) -> None:
        super().refresh_from_db(using, fields, from_queryset)
        self._note_stored_values(fields)

    def _changed_fields(self) -> list[str]:
        changed = []
        for name, value in self._loaded_values().items():
            if name not in self._stored_values or value != self._stored_values[name]:
                changed.append(name)
        return changed

    def _note_stored_values(self, names: Iterable[str] | None = None) -> None:
        stored = dict(self._stored_values)
        for name, value in self._loaded_values(names).items():
            # A list or a dictionary can be changed in place.
            stored[name] = deepcopy(value) if isinstance(value, list | dict) else value
        self._stored_values = stored

    def _loaded_values(self, names: Iterable[str] | None = None) -> dict[str, Any]:
        values = {}
        for field in self._meta.concrete_fields:
            is_wanted = names is None or field.name in names or field.attname in names
            if is_wanted and field.attname in self.__dict__:
                values[field.attname] = self.__dict__[field.attname]
        return values
