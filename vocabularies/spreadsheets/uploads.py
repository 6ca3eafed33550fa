"""Helpers for pages that import a spreadsheet with parts/table_upload.html."""

from typing import TypedDict

from django.http import HttpRequest
from django.utils.translation import gettext as _

from typed_values.text import FILE_LIMIT
from vocabularies.spreadsheets.encodings import CODE_PAGES
from vocabularies.spreadsheets.reading import BadTable, UnclearEncoding

PROBLEMS_SHOWN = 30


class UploadedTable(TypedDict):
    content: bytes
    encoding: str | None


def uploaded_table(request: HttpRequest) -> UploadedTable:
    uploads = request.FILES.getlist("file")
    encoding = request.POST.get("encoding")
    if not uploads:
        raise BadTable(_("Choose a file."))
    return {
        "content": uploads[0].read(FILE_LIMIT + 1),
        "encoding": encoding if encoding in CODE_PAGES else None,
    }


def problems_of(bad: BadTable) -> dict[str, object]:
    if isinstance(bad, UnclearEncoding):
        message = _(
            "The file's letters can be read in several ways. Choose the file again, and the right reading."
        )
        return {"problems": [message], "readings": bad.samples}
    return {"problems": bad.problems[:PROBLEMS_SHOWN], "more_problems": len(bad.problems[PROBLEMS_SHOWN:])}
