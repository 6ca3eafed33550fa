"""Lists in which a spreadsheet or a code page could silently lose something."""

import io

import pytest
import xlsxwriter

from accounts.models import Organisation
from administration.lists.formats import import_list
from administration.lists.organisations import ORGANISATIONS
from tests.support import DATA
from vocabularies.spreadsheets.reading import BadTable, UnclearEncoding

pytestmark = pytest.mark.usefixtures("lists")

PLAIN = (DATA / "organisations.csv").read_text()
HEADER = "code;name;kind;category;sector;country;time_zone;email;phone"


def case(name):
    return (DATA / "lists" / name).read_bytes()


def authorities_of(code):
    return Organisation.objects.get(pk=code).competent_codes()


@pytest.mark.parametrize(
    ("name", "cause"), [("error-cell.xlsx", "error"), ("formula-uncached.xlsx", "formula")]
)
def test_a_cell_without_a_value_is_refused_with_its_place(name, cause):
    with pytest.raises(BadTable, match=rf"Row 4, column competent_authorities: .*{cause}"):
        import_list(ORGANISATIONS, case(name))
    assert not Organisation.objects.exists()


@pytest.mark.parametrize(
    "error", ["#N/A", "#REF!", "#NV", "#HIÁNYZIK", "#¡VALOR!", "#NOM?", "#Δ/Υ", "#DIV/0!", "Err:502", "#####"]
)
def test_an_error_saved_as_text_is_refused_once(error):
    with pytest.raises(BadTable, match="Row 2, column name: This cell holds the error") as refusal:
        import_list(ORGANISATIONS, PLAIN.replace("Water Provision Southern Greece", error).encode())
    assert len(refusal.value.problems) == 1


def test_merged_cells_fill_down():
    import_list(ORGANISATIONS, case("merged.xlsx"))
    operators = Organisation.objects.filter(kind="operator")
    assert [each.competent_codes() for each in operators] == [["CIVP"], ["CIVP"]]


def test_formulas_with_values_and_a_tall_header_are_read():
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet = book.add_worksheet()
        for column, heading in enumerate(HEADER.split(";")):
            sheet.merge_range(0, column, 1, column, heading)
        sheet.write_row(2, 0, ["CIVP", "", "authority"])
        sheet.write_formula(2, 1, '="Civil "&"Protection"', value="Civil Protection")
    import_list(ORGANISATIONS, content.getvalue())
    assert Organisation.objects.get().name == "Civil Protection"


def names_read_from(content, code_page):
    try:
        import_list(ORGANISATIONS, content)
    except UnclearEncoding as question:
        offered = [page for page in question.samples if content.decode(page) == content.decode(code_page)]
        import_list(ORGANISATIONS, content, encoding=offered[0])
    return set(Organisation.objects.values_list("name", flat=True))


def test_baltic_and_iso_files_are_read_or_their_reading_is_offered():
    assert names_read_from(case("latvian-1257.csv"), "cp1257") == {"Rīgas siltums"}
    assert names_read_from(case("czech-8859-2.csv"), "iso8859-2") > {"Správa železnic", "Letiště Praha"}


@pytest.mark.parametrize(
    ("name", "code_page"),
    [
        ("Kauno šilumos tinklų įmonė", "cp1257"),
        ("Šiaulių vandenys", "iso8859-13"),
        ("Liepājas ūdens", "iso8859-4"),
        ("Põhja-Eesti Vesi Šoti", "iso8859-15"),
        ("Wodociągi Śląskie", "iso8859-2"),
        ("Ilma ta Għawdex u Żejtun", "iso8859-3"),
        ("Apa Nova București și Galați", "iso8859-16"),
        ("Άρτα Ύδρευση", "iso8859-7"),
        ("Софийска вода", "iso8859-5"),
        ("Cœur de réseau", "iso8859-15"),
        ("Compañía de Aguas", "iso8859-1"),
        *(
            (name, "cp1252")
            for name in ("Aqua® Service", "CO² Netz Süd", "Müller´s Wasserwerk", "L´Aquila Acque")
        ),
    ],
)
def test_no_code_page_is_misread(name, code_page):
    assert names_read_from(f"{HEADER}\nAA;{name};authority".encode(code_page), code_page) == {name}


@pytest.mark.parametrize(
    "header",
    [
        "Code;Name;Type;Category;Sector;Country;Time zone;E-mail;Telephone",
        "Kürzel;Name;Art;Kategorie;Sektor;Land;Zeitzone;E-Mail-Adresse;Telefon",
        "Code;Nom;Type;Catégorie;Secteur;Pays;Fuseau horaire;Courriel;Téléphone",
        "Código;Nombre;Tipo;Categoría;Sector;País;Zona horaria;Correo electrónico;Teléfono",
        "Κωδικός;Όνομα;Είδος;Κατηγορία;Τομέας;Χώρα;Ζώνη ώρας;Email;Τηλέφωνο",
    ],
)
def test_ordinary_headings(header):
    import_list(ORGANISATIONS, f"{header}\nAA;Centre;authority;;;GR;;a@b.example;2101234567".encode())
    assert list(Organisation.objects.values_list("email", "phone")) == [("a@b.example", "+302101234567")]


def with_authorities(cell):
    rows = [
        f"{HEADER};Competent authority",
        "ONE;Ministry of Energy, Water and Mines;authority",
        "TWO;Civil Protection;authority",
        "NORTH;Police;authority",
        "SOUTH;Police;authority",
        f"WPSG;Water;operator;;drinking-water.suppliers;GR;Europe/Athens;;;{cell}",
    ]
    return "\n".join(rows).encode()


@pytest.mark.parametrize(
    "cell", ["ministry of energy, water and mines, Civil Protection", "one TWO", "Civil Protection|ONE"]
)
def test_an_authority_by_its_name(cell):
    import_list(ORGANISATIONS, with_authorities(cell))
    assert sorted(authorities_of("WPSG")) == ["ONE", "TWO"]


@pytest.mark.parametrize(("cell", "message"), [("Police", "NORTH, SOUTH"), ("Civil", "“Civil” is neither")])
def test_a_name_that_is_not_of_one_organisation_is_refused(cell, message):
    with pytest.raises(BadTable, match=f"Row 6, column competent_authorities: .*{message}"):
        import_list(ORGANISATIONS, with_authorities(cell))


@pytest.mark.parametrize("content", [b"%PDF-1.7\n%\xe2\xe3", b"\x89PNG\r\n\x1a\n" + bytes(range(256))])
def test_a_binary_file_is_not_quoted(content):
    with pytest.raises(BadTable, match=r"^This file is not a table\."):
        import_list(ORGANISATIONS, content)
