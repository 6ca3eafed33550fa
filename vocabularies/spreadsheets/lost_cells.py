"""Finds the cells of a workbook that python-calamine reads as empty: errors, and formulas without a value."""

import posixpath
import re
import zipfile
from collections.abc import Iterator

from lxml import etree

# Matches the errors that spreadsheets write in any language: #N/A, #REF!, #NAME?, #¡VALOR!, #NV, Err:502.
ERROR_TEXT = re.compile(
    r"#[¡¿]?[^\W_][\w/.]*[!?;]|#[^\W\d_]/[^\W\d_]"
    r"|#NV|#NB|#(?:HIÁNYZIK|NENÍ_K_DISPOZICI|NEDOSTUPNÝ|SAKNAS|PUUTTUU)|#{3,}|Err:[0-9]{3}"
)


class FormulaWithoutValue(str):
    """Marks a formula whose value is missing, because the program that saved the workbook does not calculate."""


def lost_cells(archive: zipfile.ZipFile, sheet_name: str) -> Iterator[tuple[int, int, str]]:
    """Yields each such cell's row and column, counted from 0, and a text that stands for the cell."""
    path = _path_of(archive, sheet_name)
    content = archive.read(path)
    if not re.search(rb"""<(\w+:)?f\b|t=["']e["']""", content):
        return
    row = column = -1
    for event, element in etree.iterparse(
        archive.open(path), events=("start", "end"), resolve_entities=False
    ):
        tag = _local(element.tag)
        if event == "start" and tag == "row":
            row = int(element.get("r", row + 2)) - 1
            column = -1
        elif event == "end" and tag == "c":
            column = _column_of(element.get("r", ""), column + 1)
            parts = {_local(child.tag): child.text or "" for child in element}
            # A formula may give an empty text.
            has_value = parts.get("v") or "is" in parts or ("v" in parts and element.get("t") == "str")
            if element.get("t") == "e":
                yield row, column, parts["v"] if ERROR_TEXT.fullmatch(parts.get("v", "")) else "#N/A"
            elif "f" in parts and not has_value:
                yield row, column, FormulaWithoutValue("=")
        elif event == "end" and tag == "row":
            element.clear()


def _path_of(archive: zipfile.ZipFile, sheet_name: str) -> str:
    parser = etree.XMLParser(resolve_entities=False)
    links = etree.fromstring(archive.read("xl/_rels/workbook.xml.rels"), parser)
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    for element in etree.fromstring(archive.read("xl/workbook.xml"), parser).iter():
        attributes = {_local(name): value for name, value in element.attrib.items()}
        if _local(element.tag) == "sheet" and attributes.get("name") == sheet_name:
            return posixpath.normpath(posixpath.join("/xl", targets[attributes["id"]])).lstrip("/")
    raise KeyError(sheet_name)


def _column_of(reference: str, otherwise: int) -> int:
    number = 0
    for letter in reference.rstrip("0123456789").upper()[:4]:
        number = number * 26 + ord(letter) - 64
    return number - 1 if number else otherwise


def _local(name: object) -> str:
    return str(name).rpartition("}")[2]
