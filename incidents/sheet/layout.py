"""The place of each field on the sheet. This is Annex B's order, with the fields added that it leaves out."""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import accumulate, pairwise

from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from incidents import table
from incidents.display import Lines, Part, as_text, show
from incidents.models import Report
from incidents.table import ATTACHMENTS, FIELDS, Kind, label_in
from vocabularies import scales
from vocabularies.scales import Colour, Level

ROW_WIDTH = 20
# A value that needs more lines than this in its column gets a whole row.
LINES_IN_A_COLUMN = 7
CHARACTERS_PER_UNIT = 5

# Each row gives its fields with their widths, in twentieths.
ROWS: list[tuple[table.Section, list[dict[str, int]]]] = [
    (
        table.IDENTITY,
        [
            {"type": 4, "id": 5, "classification": 3, "linked_incident": 3, "linked_incident_id": 5},
            {"business_name": 7, "created_at": 6, "recipients": 7},
            {"sector": 8, "reporter": 6, "authorised_person": 6},
            {"email": 8, "phone": 4, "country": 4, "time_zone": 4},
        ],
    ),
    (
        table.DESCRIPTION,
        [
            {"incident_type": 7, "certainty": 6, "occurred_at": 7},
            {"area": 8, "latitude": 3, "longitude": 3, "elevation": 3, "radius": 3},
            {"polygon": 20},
            {"description": 20},
            {"accessibility": 20},
        ],
    ),
    (
        table.IMPACT,
        [
            {"hazard": 8, "severity": 4, "urgency": 4, "priority": 4},
            {"impacts": 16, "impact_scale": 4},
            {"service_affected": 7, "human_losses": 4, "external_impacts": 5, "recovery_time": 4},
            {"animals": 8, "vulnerabilities": 12},
            {"aware_at": 6, "users_affected": 4, "users_affected_percent": 4, "restored_at": 6},
            {"isolated_area": 6, "affected_countries": 8, "detailed": 6},
        ],
    ),
    (table.ACTIONS, [{"actions_in_place": 7, "alternative": 6, "alternative_provider": 7}, {"actions": 20}]),
    (table.RESOURCES, [{"resources": 20}]),
]
_ONLY_WHEN_FILLED = {"polygon", *(row.name for row in table.ARTICLE_15.fields)}
# Tick boxes need more room than the one value that a filled sheet shows.
_WIDTHS_ON_PAPER = {
    "type": 7,
    "id": 4,
    "classification": 5,
    "linked_incident": 4,
    "linked_incident_id": 4,
    "hazard": 5,
    "certainty": 8,
}
_WIDTHS_ON_PAPER |= {"severity": 5, "urgency": 5, "priority": 7, "impact_scale": 8, "alternative": 12}
_COUNTS_ON_PAPER = {Kind.HUMAN_LOSSES: scales.HUMAN_COUNTS, Kind.ANIMALS: scales.ANIMAL_COUNTS}


@dataclass
class Cell:
    name: str
    label: StrOrPromise
    width: int
    lines: Lines
    # On the blank sheet: boxes to tick, and counts to write in.
    options: list[Level] = field(default_factory=list)
    blanks: list[StrOrPromise] = field(default_factory=list)

    @property
    def is_single(self) -> bool:
        return len(self.lines) == 1 and len(self.lines[0]) == 1

    @property
    def text(self) -> str:
        """The value of a cell that has only one part."""
        return self.lines[0][0].text

    @property
    def css_classes(self) -> str:
        return f"cell w{self.width} {self.colour or ''}"

    @property
    def colour(self) -> Colour | None:
        return self.lines[0][0].colour if self.is_single else None

    @property
    def needs_whole_row(self) -> bool:
        per_line = self.width * CHARACTERS_PER_UNIT
        height = sum(len(line) // per_line + 1 for line in as_text(self.lines).split("\n"))
        return height > LINES_IN_A_COLUMN or any(len(line) > 2 for line in self.lines) or bool(self.blanks)


@dataclass(frozen=True)
class SheetSection:
    title: StrOrPromise
    rows: list[list[Cell]]


def lay_out(report: Report) -> list[SheetSection]:
    def cell(name: str, width: int) -> Cell | None:
        unfilled = report.value(name) is None or (FIELDS[name].kind is Kind.FLAG and not report.value(name))
        if not FIELDS[name].applies_to(report.type) or (name in _ONLY_WHEN_FILLED and unfilled):
            return None
        return Cell(name, label_in(FIELDS[name], report.type), width, show(report, name))

    sections = _sections(cell)
    if report.files:
        files = Cell(ATTACHMENTS.name, ATTACHMENTS.label, ROW_WIDTH, show(report, ATTACHMENTS.name))
        sections[-1].rows.append([files])
    if report.entered_by:
        entered = _("%(name)s, on the operator's behalf") % {"name": report.entered_by}
        sections[0].rows.append([Cell("entered_by", _("Entered by"), ROW_WIDTH, [[Part(entered)]])])
    return sections


def lay_out_blank(details: Report) -> list[SheetSection]:
    """A sheet to fill in by hand, with whatever `details` already holds."""

    def cell(name: str, width: int) -> Cell | None:
        row = FIELDS[name]
        if name in ("polygon", "detailed"):
            return None
        blank = Cell(
            name, row.label, _WIDTHS_ON_PAPER.get(name, width), show(details, name), list(row.scale or [])
        )
        if row.kind is Kind.BOOLEAN:
            blank.options = list(scales.YES_OR_NO)
        if counts := _COUNTS_ON_PAPER.get(row.value_kind):
            statuses = scales.HUMAN_LOSS_STATUS if name == "human_losses" else scales.ANIMAL_STATUS
            blank.options = [level for level in statuses if level.value != "counted"]
            blank.blanks = [
                *([_("Species")] if name == "animals" else []),
                *(level.label for level in counts),
            ]
        return blank

    return _sections(cell)


def _sections(make_cell: Callable[[str, int], Cell | None]) -> list[SheetSection]:
    sections = []
    for section, rows in ROWS:
        filled_rows = []
        for row in rows:
            cells = [make_cell(name, width) for name, width in row.items()]
            filled_rows += _split([cell for cell in cells if cell])
        sections.append(SheetSection(section.title, filled_rows))
    return sections


def _split(cells: list[Cell]) -> list[list[Cell]]:
    """The short cells side by side, then each long one across the sheet."""
    long = [cell for cell in cells if cell.needs_whole_row]
    short = [cell for cell in cells if cell not in long]
    rows = [short] if short else []
    rows += [[cell] for cell in long]
    for row in rows:
        ends = list(accumulate((cell.width for cell in row), initial=0))
        edges = [round(end * ROW_WIDTH / ends[-1]) for end in ends]
        for cell, (left, right) in zip(row, pairwise(edges), strict=True):
            cell.width = right - left
    return rows
