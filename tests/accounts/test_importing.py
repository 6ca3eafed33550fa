import pytest

from accounts.importing import import_organisations
from accounts.models import Organisation
from tests.support import DATA
from vocabularies.tables import BadTable

pytestmark = pytest.mark.usefixtures("lists")

CLEAN = (DATA / "organisations.csv").read_text().replace("Water Provision Southern Greece", "Ύδρευση Νότου")


def stored():
    return [
        (*row, Organisation.objects.get(pk=row[0]).competent_codes())
        for row in Organisation.objects.order_by("pk").values_list()
    ]


EXPECTED_OPERATOR = (
    *("WPSG", "Ύδρευση Νότου", "operator", "", "drinking-water.suppliers", "GR", "Europe/Athens"),
    *("technical@wpsg.example", "+302101234567", "Security liaison officer", True, ["CIVP"]),
)


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode(),
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        CLEAN.replace(",", " ; ").encode(),
        f"Operators, 2026\n\n{CLEAN}\n,,,\n".encode(),
        CLEAN.replace("time_zone", "Time Zone").replace("WPSG", "wpsg").replace(",GR,", ",Greece,").encode(),
        CLEAN.replace("+30", "30").encode(),
    ],
    ids=["clean", "mark", "utf-16 tabs", "semicolons", "title", "case", "no plus"],
)
def test_files_as_people_save_them(content):
    assert import_organisations(content).added == 5
    assert stored()[-1] == EXPECTED_OPERATOR


def test_a_code_page_is_never_guessed():
    with pytest.raises(BadTable, match=r"Row 2 is not UTF-8.*cp1253"):
        import_organisations(CLEAN.encode("cp1253"))
    import_organisations(CLEAN.encode("cp1253"), encoding="cp1253")
    assert stored()[-1] == EXPECTED_OPERATOR


def test_missing_last_columns_leave_what_is_stored():
    import_organisations(CLEAN.encode())
    before = stored()
    short = "\n".join(line.rsplit(",", 2)[0] for line in CLEAN.splitlines())
    assert import_organisations(short.encode()).updated == 5
    assert stored() == before


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("WPSG,", "WP1,", "Row 2, column code: An operator's code is four letters"),
        ("RAIL,", "WPSG,", "Row 3, column code: WPSG is already in row 2"),
        ("transport.rail.infrastructure", "trains", "Row 3, column sector"),
        ("Europe/Paris", "", "Row 3, column time_zone: This must be filled in"),
        ("safety,CIVP", "safety,NONE", "Row 3, column competent_authorities"),
        ("safety,CIVP", "safety,WPSG", "WPSG is an operator"),
        ("safety,CIVP", "safety,CIVP,FIRE", "Row 3, column 12: There is no header"),
        ("code,name", "name", "lacks these columns: code"),
        ("competent_authorities", "competent_authority", "“competent_authority” is not known"),
    ],
)
def test_a_fault_names_its_place_and_nothing_is_stored(old, new, message):
    with pytest.raises(BadTable, match=message):
        import_organisations(CLEAN.replace(old, new).encode())
    assert stored() == []
