"""Turns HTML into a tagged PDF/A-3 with WeasyPrint. It needs neither Django nor the database."""

import atexit
import base64
import threading
from collections.abc import Sequence
from datetime import datetime
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import font_roboto

INLINE_JPEG = "data:image/jpeg;base64,"
_FONTS = {"font:regular": font_roboto.font_files["Roboto"], "font:bold": font_roboto.font_files["RobotoBold"]}
# Pango's font map, which every document shares, is not safe across threads.
_one_at_a_time = threading.Lock()


class JsonAttachment(NamedTuple):
    name: str
    content: str
    created: datetime


class Job(NamedTuple):
    html: str
    stylesheets: tuple[Path, ...]
    attachment: JsonAttachment | None
    only_if_one_page: bool


def make_pdf(job: Job) -> bytes | None:
    """Returns the PDF, or None if it must fit one page and does not."""
    # Imported late: it is slow and large, and filing must work even where Pango is missing.
    import weasyprint

    with _one_at_a_time:
        fonts, stylesheets, fetcher = _styles(*job.stylesheets)
        document = weasyprint.HTML(string=job.html, url_fetcher=fetcher).render(
            font_config=fonts, stylesheets=stylesheets, pdf_variant="pdf/a-3a"
        )
        if job.only_if_one_page and _length_before_annex(document.pages) > 1:
            return None
        if attachment := job.attachment:
            document.metadata.attachments = [
                weasyprint.Attachment(
                    string=attachment.content,
                    name=attachment.name,
                    created=attachment.created,
                    modified=attachment.created,
                    relationship="Data",
                )
            ]
        return bytes(document.write_pdf(pdf_variant="pdf/a-3a"))


def _length_before_annex(pages: Sequence[Any]) -> int:
    """An element with the ID "annex" starts the pages that do not count as part of the sheet."""
    for index, page in enumerate(pages):
        if "annex" in page.anchors:
            return index
    return len(pages)


@cache
def _styles(*paths: Path) -> tuple[Any, list[Any], Any]:
    import weasyprint
    from weasyprint.text.fonts import FontConfiguration
    from weasyprint.urls import URLFetcher, URLFetcherResponse

    class PackagedFontsOnly(URLFetcher):  # type: ignore[misc]
        def fetch(self, url: str, headers: object = None) -> Any:
            if url.startswith(INLINE_JPEG):
                return URLFetcherResponse(url, base64.b64decode(url.removeprefix(INLINE_JPEG)))
            if url not in _FONTS:
                raise ValueError("A PDF loads nothing but the packaged fonts and the pictures that it holds.")
            return URLFetcherResponse(url, Path(_FONTS[url]).read_bytes())

    fonts, fetcher = FontConfiguration(), PackagedFontsOnly()
    stylesheets = [
        weasyprint.CSS(string=path.read_text("utf-8"), font_config=fonts, url_fetcher=fetcher)
        for path in paths
    ]
    # The font configuration removes its temporary folder when released, which is too late at shutdown.
    atexit.register(_styles.cache_clear)
    return fonts, stylesheets, fetcher
