import io
import json

import pypdf
import pytest
from django.core.management import call_command

from incidents.models import StoredPdf
from incidents.sheet import printing
from incidents.sheet.pdf import report_pdf
from tests.pdfs import BLACK, GREEN, GREY, LIGHT_GREEN, ORANGE, RED, WHITE, YELLOW, Pdf
from tests.support import INCIDENT, Api, Page, file_initial, file_next, signed_in
from tests.typed_values.test_polygons import circle

LABELS = {
    "incident_type": "Incident type",
    "severity": "Severity",
    "impact_scale": "Scale of impacts",
    "urgency": "Urgency",
    "priority": "Priority",
}
# Per colour, the level of each of the fields above.
COLOURED = {
    GREY: [None, "unknown", "unknown", "unknown", "not_assessed"],
    GREEN: [None, None, "no_damage", "past", "none"],
    LIGHT_GREEN: ["minor_threat", "minor", "minor", None, "minor"],
    YELLOW: ["moderate_threat", "moderate", "moderate", "future", "standard"],
    ORANGE: ["high_threat", "severe", "large", "expected", "critical"],
    RED: ["true_incident", "extreme", "massive", "immediate", "extremely_critical"],
}
SCRIPTS = {
    "description": "Ρήξη αγωγού ύδρευσης στην Τρίπολη: διακοπή υδροδότησης, ΐ ΰ Ώ ς.",
    "impacts": "Спукан водопровод в Пловдив; жителите са без вода, щъркел ѝ.",
    "actions": "Zażółć gęślą jaźń: pęknięcie w Łodzi, ŹŻĆŃ.",
    "resources": "Ħsara fil-pajp f'Għawdex: ċ ġ ħ ż Ċ Ġ Ż à.",
}


def ink_on(colour):
    return WHITE if colour in (GREY, RED, BLACK) else BLACK


def pdf_of(people, **changes):
    return Pdf(report_pdf(file_initial(people.officer, **changes)))


def words(count):
    return " ".join(f"word{number}" for number in range(count))


@pytest.mark.parametrize("colour", COLOURED)
def test_each_level_prints_in_its_colour_and_in_words(people, colour):
    levels = {name: value for name, value in zip(LABELS, COLOURED[colour], strict=True) if value}
    pdf = pdf_of(people, **levels)
    for name, value in levels.items():
        in_words = "No priority" if value == "none" else value.replace("_", " ").capitalize()
        assert pdf.colours_at(LABELS[name] + in_words) == (colour, ink_on(colour))
    assert pdf.colours_at("Somewhat confident") == (WHITE, BLACK)


def test_counts_print_in_their_colours_and_are_never_added_up(people):
    humans = {"status": "counted", "fatalities": 11, "injured": 12, "p1": 13, "p2": 14, "p3": 15, "dead": 16}
    herd = {
        "species": "goats",
        "fatalities": 21,
        "injured": 22,
        "in_need_of_rescue": 23,
        "quarantined": 24,
        "evacuated": 25,
    }
    pdf = pdf_of(people, human_losses=humans, animals={"status": "counted", "groups": [herd]})
    colours = {11: BLACK, 12: WHITE, 13: RED, 14: YELLOW, 15: GREEN, 16: BLACK}
    colours |= {21: BLACK, 22: RED, 23: ORANGE, 24: YELLOW, 25: GREEN}
    names = {
        13: "immediate care",
        14: "delayed care",
        15: "minimal care",
        16: "Dead",
        23: "rescue",
        24: "Quarantined",
    }
    names |= {11: "Fatalities", 21: "Fatalities", 12: "Injured", 22: "Injured", 25: "Evacuated"}
    for count, colour in colours.items():
        assert pdf.colours_at(f"{names[count]}: {count}") == (colour, ink_on(colour))
    assert not pdf.holds("Missing")


def test_five_centred_headers_between_3_pt_lines(people):
    pdf = pdf_of(people)
    image = pdf.pages[0].to_image(resolution=288).original.convert("L")
    titles = ["User and incident identifier", "Incident description", "Risk and impact description"]
    headers = [pdf.find(title) for title in titles]
    headers += [pdf.find("ActionsActions in")[:7], pdf.find("ResourcesResources in")[:9]]
    for chars in headers:
        assert (chars[0]["x0"] + chars[-1]["x1"]) / 2 == pytest.approx(pdf.pages[0].width / 2, abs=1)
        assert "Bold" in chars[0]["fontname"]
        top = round(chars[0]["top"] * 4)
        black_above = sum(image.getpixel((200, y)) < 128 for y in range(top - 32, top))
        assert black_above / 4 == pytest.approx(3, abs=0.3)


@pytest.mark.parametrize(("count", "size", "pages"), [(20, 10, 1), (230, 9, 1), (380, 8, 1), (900, 8, 2)])
def test_the_largest_type_that_fits_one_page(people, count, size, pages):
    pdf = pdf_of(people, description=words(count))
    assert (list(pdf.sizes(bold=False)), len(pdf.pages)) == ([size], pages)
    assert max(pdf.sizes(bold=True), key=pdf.sizes(bold=True).get) == size + 1


def test_european_scripts_print_in_the_packaged_font(people):
    pdf = pdf_of(people, **SCRIPTS)
    assert all(map(pdf.holds, SCRIPTS.values()))
    assert all("Roboto" in char["fontname"] for char in pdf.pages[0].chars)
    assert pdf.overlaps() == []


def test_an_unbroken_word_wraps_in_every_text_field(people):
    names = ["business_name", "reporter", "area", "hazard", "service_affected", "recovery_time", "impacts"]
    texts = {name: letter * 300 for name, letter in zip(names, "WMOQGDH", strict=True)}
    pdf = pdf_of(
        people, **texts, animals={"status": "counted", "groups": [{"species": "Z" * 300, "injured": 1}]}
    )
    assert all(map(pdf.holds, [*texts.values(), "Z" * 300]))
    assert pdf.overlaps() == []


@pytest.mark.parametrize(
    "text", [words(2400)[:20_000], "Ж" * 20_000, "line\n" * 399 + "end"], ids=["words", "unbroken", "lines"]
)
def test_a_long_narrative_runs_on_with_the_id_and_page_numbers(people, text):
    pdf = pdf_of(people, impacts=text)
    assert len(pdf.pages) > 1
    assert pdf.is_a4
    assert pdf.holds(text)
    assert pdf.holds("We have told civil protection")
    assert pdf.overlaps() == []
    for number, page in enumerate(pdf.pages, start=1):
        assert page.extract_text().splitlines()[-1] == f"{INCIDENT}-R page {number} of {len(pdf.pages)}"


def test_a_long_word_is_laid_out_in_pieces_and_stays_text(people):
    text = "Before " + "<b>&amp;" * 200 + " after"
    page = Page.open(people.officer, file_initial(people.officer, impacts=text).get_absolute_url())
    [value] = page.html.xpath("//*[@data-field='impacts']//p")
    assert value.text_content() == text
    assert [child.tag for child in value.iterdescendants()] == ["wbr"] * 3


def test_a_large_polygon_prints_as_its_size_and_extent(people):
    assert pdf_of(people, polygon=circle(16)).holds("16 points; latitude 36 to 38, longitude 21 to 23")
    assert pdf_of(people, polygon="37.5,22.3 37.5,22.4 37.6,22.4").holds(
        "37.5,22.3 37.5,22.4 37.6,22.4 37.5,22.3"
    )


def test_the_pdf_is_tagged_pdf_a_3_with_the_report_attached(people):
    file_initial(people.officer, **SCRIPTS)
    api, path = Api(people.reviewer), f"incidents/{INCIDENT}/reports/1/"
    response = api.get(f"{path}pdf/", headers={"Accept": "application/pdf"})
    reader = pypdf.PdfReader(io.BytesIO(response.content))
    root = reader.root_object
    assert (reader.xmp_metadata.pdfaid_part, reader.xmp_metadata.pdfaid_conformance) == ("3", "A")
    assert (root["/MarkInfo"]["/Marked"], root["/Lang"]) == (True, "en")
    assert root["/StructTreeRoot"]["/K"]
    assert root["/OutputIntents"]
    assert root["/AF"][0]["/AFRelationship"] == "/Data"
    (attachment,) = reader.attachment_list
    assert (attachment.name, attachment.subtype) == (f"{INCIDENT}-R_1.json", "/application/json")
    assert json.loads(attachment.content) == api.get(path).json()


def test_markup_stays_text(people, receiver):
    address, requests = receiver.address, receiver.requests
    markup = f'"></p><img src="{address}/a"><script>x</script>{{{{ 7|add:7 }}}}'
    texts = dict.fromkeys(
        ["business_name", "reporter", "area", "hazard", "description", "recovery_time"], markup
    )
    report = file_next(people.officer, file_initial(people.officer), **texts)
    assert Pdf(report_pdf(report)).letters.count("".join(markup.split())) == len(texts)
    for path in (
        "/incidents/",
        f"/incidents/{INCIDENT}/",
        report.get_absolute_url(),
        f"/incidents/{INCIDENT}/update/",
    ):
        page = Page.open(people.officer, path)
        assert "<script>x</script>" in page.text
        assert page.html.xpath("//main//img | //main//script[not(@type='application/json')]") == []
    assert requests == []


def test_the_renderer_would_load_no_address_or_file_even_if_markup_got_through(
    receiver, tmp_path, monkeypatch
):
    address, requests = receiver.address, receiver.requests
    (tmp_path / "private.txt").write_text("private")
    markup = f'<html lang="en"><img src="{address}/a"><link rel="attachment" href="{tmp_path.as_uri()}/private.txt">'
    monkeypatch.setattr(printing, "render_to_string", lambda *_: markup)
    content = printing.print_pdf("any", {})
    assert (requests, list(pypdf.PdfReader(io.BytesIO(content)).attachment_list)) == ([], [])


@pytest.mark.django_db(transaction=True)
def test_the_worker_makes_the_pdf_and_filing_does_not(people):
    report = file_initial(people.officer)
    assert not StoredPdf.objects.exists()
    call_command("db_worker", "--batch", "--no-startup-delay", "--no-reload", verbosity=0)
    assert bytes(StoredPdf.objects.get().content) == report_pdf(report)


def test_the_blank_sheet_is_one_page_with_the_operators_details(people):
    pdf = Pdf(signed_in(people.officer).get("/incidents/blank/").content)
    assert (len(pdf.pages), pdf.is_a4, pdf.overlaps()) == (1, True, [])
    expected = [
        "Water Provision Southern Greece",
        "+302101234567",
        "CIVP: +30 21 0123 4561",
        "Extreme Severe Moderate",
    ]
    assert all(map(pdf.holds, expected))


def test_the_classification_stands_on_every_page(people):
    pdf = pdf_of(people, classification="restricted", impacts="line\n" * 90)
    assert ["RESTRICTED" in page.extract_text().splitlines()[-1] for page in pdf.pages] == [True, True]
