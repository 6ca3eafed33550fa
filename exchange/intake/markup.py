"""Removes the HTML that some issuers put into the texts of their alerts."""

import html
import re

_BREAKS = "br|p|div|li|ul|ol|tr|table|hr|h[1-6]|blockquote|pre|dl|dt|dd|section|article|header|footer|caption"
_INLINE = "a|b|i|u|em|strong|span|font|img|td|th|tbody|thead|sub|sup|small|center|html|body"
_INLINE += "|code|tt|s|strike|big|abbr|mark|nobr|wbr|tfoot|col|colgroup|meta|link|o:p"
# Only known tags with well-formed attributes match, so that "level <b 4 m>" or "<duty@example.org>" stays.
_ATTRIBUTES = (
    r"""(?:\s+[\w:-]+\s*=\s*(?:"[^"<>]*"|'[^'<>]*'|[^\s"'<>]+)|\s+(?:border|nowrap|noshade))*\s*/?"""
)
_BREAK_TAG = re.compile(rf"</?(?:{_BREAKS}){_ATTRIBUTES}>", re.IGNORECASE)
_INLINE_TAG = re.compile(rf"</?(?:{_INLINE}){_ATTRIBUTES}>", re.IGNORECASE)
_NOT_SHOWN = re.compile(
    r"<(style|script|title)\b[^<>]*>[^<]*</\1>|</?head>|<!--[^<>]*-->|<!doctype[^<>]*>", re.IGNORECASE
)
_CELL_END = re.compile(r"</t[dh]>", re.IGNORECASE)
_LINK = re.compile(r"""<a\s[^<>]{0,200}?href=["'](https?://[^"'<>]+)["'][^<>]*>([^<>]*)</a>""", re.IGNORECASE)
_ENTITY = re.compile(r"&(?:[A-Za-z][A-Za-z0-9]{1,30}|#[0-9]{1,7}|#[xX][0-9A-Fa-f]{1,6});")


def plain_text(text: str) -> str:
    """Turns block tags into line breaks, removes the other tags, and decodes entities."""
    text = _LINK.sub(_link_in_words, _NOT_SHOWN.sub("", text))
    text = _INLINE_TAG.sub("", _CELL_END.sub(" ", text))
    parts = _BREAK_TAG.split(text)
    text = "\n".join(part.strip() for part in parts if part.strip())
    return _ENTITY.sub(lambda entity: html.unescape(entity[0]), text)


def _link_in_words(link: re.Match[str]) -> str:
    address, label = link.groups()
    return address if label.strip() in ("", address) else f"{label} ({address})"
