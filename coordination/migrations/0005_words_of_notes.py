from typing import Any

from django.db import migrations

from typed_values.text import fold


def fold_notes(apps: Any, schema_editor: Any) -> None:
    notes = apps.get_model("coordination", "Note").objects
    for key in list(notes.values_list("pk", flat=True)):
        note = notes.get(pk=key)
        notes.filter(pk=key).update(words=fold(f"{note.author} {note.text}"))


class Migration(migrations.Migration):
    dependencies = [("coordination", "0004_assessments")]
    operations = [migrations.RunPython(fold_notes, migrations.RunPython.noop)]
