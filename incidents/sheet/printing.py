"""Turns a template into a PDF, in the largest type that fits."""

from collections.abc import Mapping, Sequence

from django.conf import settings
from django.template.loader import render_to_string

from incidents.sheet.engine import INLINE_JPEG, Job, JsonAttachment
from incidents.sheet.printer import print_job

__all__ = ["FONT_SIZES", "INLINE_JPEG", "JsonAttachment", "print_pdf"]

FONT_SIZES = (10, 9, 8)


def print_pdf(
    template: str,
    context: Mapping[str, object],
    *,
    attachment: JsonAttachment | None = None,
    sizes: Sequence[int] = FONT_SIZES,
    stylesheet: str = "sheet.css",
    more_styles: tuple[str, ...] = (),
) -> bytes:
    """Uses the first of `sizes` that fits one page, or else the last, on as many pages as it takes."""
    folder = settings.CWA_RESOURCE_DIR / "static" / "css"
    stylesheets = tuple(folder / name for name in (stylesheet, *more_styles, "levels.css", "pdf.css"))
    for size in sizes:
        html = render_to_string(template, {**context, "font_size": size})
        # The HTML is passed as a plain `str`, so that the printer process need not load Django to read it.
        content = print_job(
            Job(str.__str__(html), stylesheets, attachment, only_if_one_page=size != sizes[-1])
        )
        if content is not None:
            return content
    raise ValueError("Give at least one font size.")
