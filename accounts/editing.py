"""A form may stay open for hours. Saving it must not undo what others have changed meanwhile."""

import hashlib
import json
from typing import TypeVar

from django import forms
from django.db.models import Model
from django.utils.html import format_html

Row = TypeVar("Row", bound=Model)


class ChangesOnly(forms.BaseForm):
    """A field that the person did not change takes its current initial value, not the posted one."""

    def shown_input(self) -> str:
        """Returns a hidden input with a checksum of each value that the page shows."""
        if self.is_bound:
            checksums = self.data.get("shown", "")
        else:
            checksums = " ".join(_checksum(field.name, field.value()) for field in self)
        return format_html('<input type="hidden" name="shown" value="{}">', checksums)

    def full_clean(self) -> None:
        shown = self.data.get("shown", "").split()
        untouched = [each.field for each in self if shown and _checksum(each.name, each.data) in shown]
        # Django cleans the initial value of a disabled field in place of the posted one.
        for field in untouched:
            field.disabled = True
        super().full_clean()
        for field in untouched:
            field.disabled = False


class ChangesOnlyForm(ChangesOnly, forms.ModelForm[Row]):
    def shown_input(self) -> str:
        return "" if self.instance._state.adding else super().shown_input()


def _checksum(name: str, value: object) -> str:
    """A value has the same checksum as the text that a browser posts for that value."""
    values = value if isinstance(value, list | tuple) else [value]
    texts = sorted(str(each).replace("\r\n", "\n").strip() for each in values if each not in (None, ""))
    return hashlib.sha256(json.dumps([name, texts]).encode()).hexdigest()[:12]
