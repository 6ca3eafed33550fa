import csv
import io
import zipfile

import pytest
import xlsxwriter
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command

from accounts.models import AuditEntry, Organisation
from administration.lists.formats import import_list
from administration.lists.hazards import HAZARDS
from administration.lists.organisations import ORGANISATIONS
from administration.lists.sectors import SECTORS
from tests.support import DATA, ROOT, Page, signed_in
from vocabularies.models import Hazard, Sector
from vocabularies.spreadsheets.reading import BadTable, UnclearEncoding

pytestmark = pytest.mark.usefixtures("lists")

NAME = "Water Provision Southern Greece"
PLAIN = (DATA / "organisations.csv").read_text()
CLEAN = PLAIN.replace(NAME, "Ύδρευση Νότιας Ελλάδας")
OPERATOR = {
    **{"code": "WPSG", "name": "Ύδρευση Νότιας Ελλάδας", "kind": "operator", "category": "", "country": "GR"},
    **{"sector": "drinking-water.suppliers", "time_zone": "Europe/Athens", "email": "technical@wpsg.example"},
    **{
        "phone": "+302101234567",
        "authorised_person": "Security liaison officer",
        "competent_authorities": "CIVP",
    },
    **{"default_recipients": "", "has_deadlines": "yes", "language": ""},
}


def workbook(rows, first_row=0):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        book.add_worksheet("Read me").write(0, 0, "The table is on the next sheet")
        sheet = book.add_worksheet()
        for number, row in enumerate(rows, start=first_row):
            sheet.write_row(number, 1, [int(cell) if cell.startswith("+") else cell for cell in row])
    return content.getvalue()


SAVED_AS = {
    "clean": CLEAN.encode(),
    "mark": CLEAN.encode("utf-8-sig"),
    "unicode text": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "greek code page": CLEAN.encode("cp1253"),
    "semicolons and spaces": CLEAN.replace(",", " ; ").encode(),
    "title and empty rows": f"Operators, 2026\n\n{CLEAN}\n,,,\n".replace("\nRAIL", "\n\nRAIL").encode(),
    "letter case": CLEAN.replace("time_zone", "Time Zone")
    .replace("WPSG", "wpsg")
    .replace("operator", "OPERATOR")
    .encode(),
    "telephones as numbers": CLEAN.replace("+33123456789", "3.3123456789E+10").replace("+30", "30").encode(),
    "workbook": workbook(csv.reader(io.StringIO(CLEAN)), first_row=3),
}


@pytest.mark.parametrize("kind", SAVED_AS)
def test_files_as_people_save_them(kind):
    assert len(import_list(ORGANISATIONS, SAVED_AS[kind]).added) == 5
    stored = ORGANISATIONS.snapshots()
    assert (stored["WPSG"], stored["RAIL"]["phone"]) == (OPERATOR, "+33123456789")


@pytest.mark.parametrize(
    ("name", "code_page"),
    [
        ("Stadtwerke Mühlhausen, Société d’électricité", "cp1252"),
        ("Wodociągi Łódź", "cp1250"),
        ("Ύδρευση Αθήνας", "cp1253"),
        ("Софийска вода и топлофикация", "cp1251"),
    ],
)
def test_a_code_page_that_can_be_told_is_read(name, code_page):
    import_list(ORGANISATIONS, PLAIN.replace(NAME, f'"{name}"').encode(code_page))
    assert Organisation.objects.get(pk="WPSG").name == name


@pytest.mark.parametrize(
    ("name", "code_page"),
    [("Eaux de Sète", "cp1252"), ("Vodárna Kovač", "cp1250"), ("ΝΕΡΑ", "cp1253"), ("ВОДА", "cp1251")],
)
def test_one_that_cannot_is_never_guessed(name, code_page):
    content = PLAIN.replace(NAME, name).encode(code_page)
    with pytest.raises(UnclearEncoding, match=f"{code_page} [^;]* → [^;]*{name.split()[-1]}"):
        import_list(ORGANISATIONS, content)
    import_list(ORGANISATIONS, content, encoding=code_page)
    assert Organisation.objects.get(pk="WPSG").name == name


def test_missing_last_columns_leave_what_is_stored():
    import_list(ORGANISATIONS, CLEAN.encode())
    short = "\n".join(line.rsplit(",", 2)[0] for line in CLEAN.splitlines())
    assert import_list(ORGANISATIONS, short.encode()).unchanged == 5


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("WPSG,", "WP1,", "Row 2, column code: An operator's code is four letters"),
        ("RAIL,", "WPSG,", "Row 3, column code: This is already in row 2"),
        ("transport.rail.infrastructure", "trains", "Row 3, column sector"),
        ("Europe/Paris", "", "Row 3, column time_zone: This must be filled in"),
        ("+33123456789", "3.31235E+10", "Row 3, column phone: A spreadsheet has rounded"),
        ("Example Rail", "Ex\ufffdmple", "Row 3, column name: A letter here was already lost"),
        ("safety,CIVP", "safety,NONE", "Row 3, column competent_authorities"),
        ("safety,CIVP", "safety,WPSG", "WPSG is an operator"),
        ("safety,CIVP", "safety,CIVP,FIRE", "Row 3, column 12: There is no header"),
        (",Head of safety", ',"Head of safety', "Row 3 cannot be read. Look for a quotation mark"),
        (",authorised_person,", ",,", "Row 2, column 10: There is no header"),
        ("code,name", "name", "lacks these columns: code"),
        ("competent_authorities", "competnt_authorities", "“competnt_authorities” is not known"),
    ],
)
def test_a_fault_names_its_place_and_nothing_is_stored(old, new, message):
    with pytest.raises(BadTable, match=message):
        import_list(ORGANISATIONS, CLEAN.replace(old, new).encode())
    assert ORGANISATIONS.snapshots() == {}


def test_a_workbook_with_one_far_cell_or_a_huge_inside_is_refused():
    far = io.BytesIO()
    with xlsxwriter.Workbook(far) as book:
        book.add_worksheet().write_column("XFD1048575", ["a"])
    packed = io.BytesIO(SAVED_AS["workbook"])
    with zipfile.ZipFile(packed, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/filler.xml", b" " * 41 * 1024 * 1024)
    for content, message in (
        (far.getvalue(), "too large"),
        (packed.getvalue(), "too large"),
        (b"PK\x03\x04", "damaged"),
    ):
        with pytest.raises(BadTable, match=message):
            import_list(ORGANISATIONS, content)


@pytest.mark.parametrize("extension", ["csv", "xlsx"])
@pytest.mark.parametrize(
    ("kind", "path"),
    [
        (SECTORS, "vocabularies/sector"),
        (HAZARDS, "vocabularies/hazard"),
        (ORGANISATIONS, "accounts/organisation"),
    ],
    ids=["sectors", "hazards", "organisations"],
)
def test_exporting_then_importing_changes_nothing(people, tmp_path, kind, path, extension):
    Hazard.objects.filter(code="OET-147").update(term="=électricité, coupée", retired=True)
    Hazard.objects.create(term="'-odd", synonyms=["one", "two"])
    Sector.objects.filter(pk="drinking-water.suppliers").update(retired=True)
    people.officer.organisation.default_recipients.add("FIRE", "RAIL")
    content = signed_in(people.admin).get(f"/admin/{path}/export.{extension}").getvalue()
    outcome = import_list(kind, content)
    assert (outcome.added, outcome.changed, outcome.unchanged) == ([], [], len(kind.snapshots()))
    call_command("export_list", kind.name, tmp_path / f"list.{extension}", stdout=io.StringIO())
    output = io.StringIO()
    call_command(f"import_{kind.name}", tmp_path / f"list.{extension}", stdout=output)
    assert "added: 0, changed: 0" in output.getvalue()


@pytest.mark.parametrize(
    ("kind", "name"), [(SECTORS, "sectors"), (HAZARDS, "hazards-etl-2.0"), (HAZARDS, "hazards-extra")]
)
def test_the_shipped_files_change_nothing(kind, name):
    outcome = import_list(kind, (ROOT / "fixtures" / f"{name}.csv").read_bytes())
    assert (outcome.added, outcome.changed) == ([], [])


def test_the_older_list_does_not_undo_the_newer_wording():
    outcome = import_list(HAZARDS, (ROOT / "fixtures" / "hazards-etl-1.0.csv").read_bytes())
    assert {name for change in outcome.changed for name in change.fields} == {"cap_categories"}


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("OET-147,practice", "OET-147 means “power outage” here.*2020 OASIS list"),
        ("OET-147,power utility issue", "another meaning"),
        ("OET-147,water outage", "another meaning"),
        ("OET-900,moon quake", "not in the OASIS 1.0 list"),
    ],
)
def test_a_code_keeps_its_meaning(tmp_path, row, message):
    (tmp_path / "list.csv").write_text(f"code,term\n,new term\n{row}\n")
    with pytest.raises(CommandError, match=f"Row 3, column .*{message}"):
        call_command("import_hazards", tmp_path / "list.csv")
    assert not Hazard.objects.filter(term="new term").exists()


def test_rewording_and_national_additions_by_file():
    import_list(HAZARDS, b"code,term\nOET-147,electric power outage\n,Jellyfish bloom\n")
    added = Hazard.objects.get(term="Jellyfish bloom")
    assert (added.code, added.is_national, Hazard.objects.get(code="OET-147").term) == (
        None,
        True,
        "electric power outage",
    )


def test_the_browser_asks_for_the_encoding_and_shows_the_changes_before_making_them(people):
    content = PLAIN.replace(NAME, "Eaux de Sète").encode("cp1252") + b"NEWA,New Authority,authority,,,,,,,,\n"
    page = Page.open(people.admin, "/admin/accounts/organisation/import/").submit(
        file=SimpleUploadedFile("a.csv", content)
    )
    assert "Sète (Western)" in page.text
    entries = AuditEntry.objects.count()
    preview = page.submit(encoding="cp1252")
    assert "To add: 1. To change: 1. Unchanged: 4." in preview.text
    assert f"WPSGname{NAME}Eaux de Sète" in preview.text
    assert (Organisation.objects.count(), AuditEntry.objects.count()) == (5, entries)

    Organisation.objects.filter(pk="FIRE").update(name="Renamed meanwhile")
    again = preview.submit()
    assert "changed while you were looking" in again.text
    assert "Added: 1. Changed: 2." in again.submit().text
    assert AuditEntry.objects.filter(subject="WPSG").latest("pk").changes == {"name": [NAME, "Eaux de Sète"]}


def test_a_table_on_two_sheets_is_refused():
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        for term in ("one", "two"):
            sheet = book.add_worksheet()
            sheet.write_row(0, 0, ["code", "term"])
            sheet.write(1, 1, term)
    with pytest.raises(BadTable, match="More than one sheet"):
        import_list(HAZARDS, content.getvalue())


def test_a_file_in_none_of_the_code_pages_is_not_taken_for_one():
    with pytest.raises(UnclearEncoding):
        import_list(ORGANISATIONS, PLAIN.replace(NAME, "Société des eaux").encode("mac-roman"))
