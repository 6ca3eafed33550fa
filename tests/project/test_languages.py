import gettext
import io
import re
from collections import Counter

import lxml.html
import pytest
from django.test import Client
from django.utils import translation

from accounts.models import Organisation, Person
from administration.lists.formats import import_list
from administration.lists.hazards import HAZARDS
from administration.lists.sectors import SECTORS
from coordination.review import assign
from incidents.models import Draft, IncidentAccess, Report
from incidents.sheet.pdf import blank_pdf
from scripts import translations
from tests.pdfs import Pdf
from tests.servers import body_of
from tests.support import (
    INCIDENT,
    ROOT,
    Api,
    Page,
    act,
    as_inputs,
    deliver,
    example,
    file_initial,
    file_next,
    listed,
    open_form,
    signed_in,
)
from typed_values.text import squash
from vocabularies import scales
from vocabularies.languages import sort_key, translated_languages
from vocabularies.loading import load_lists
from vocabularies.models import Hazard
from vocabularies.spreadsheets.reading import BadTable

LANGUAGES = translated_languages()
MARKS = re.compile(r"%\(\w+\)[sd]|%%?|</?\w+>|\{\w+\}")
NOT_SHOWN = re.compile(
    r"(?s){% blocktranslate.*?endblocktranslate %}|{% block (?:width|body_class) %}\w*"
    r"|{%.*?%}|{{.*?}}|{#.*?#}|<code>.*?</code>|<script.*?</script>"
)
# The same in every language.
NAMES = {"CWA", "Reports", "CSV", "XLSX", "GeoJSON", "ETHANE", "CAP", "doctype", "html"}


def speaking(person, language):
    Person.objects.filter(pk=person.pk).update(language=language)
    return person


def faults_in(catalogue, source):
    found = []
    for message in filter(lambda each: each.id, source):
        given = catalogue.get(message.id, message.context)
        forms = translations.forms(given.string if given and not given.fuzzy else None)
        wanted = Counter(MARKS.findall(translations.forms(message.id)[-1]))
        if not all(forms):
            found.append(f"Untranslated: {message.id}")
        elif any(Counter(MARKS.findall(form)) != wanted for form in forms):
            found.append(f"Broken: {message.id}")
    return found


@pytest.fixture(scope="module")
def source():
    return translations.source_messages()


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_text_is_translated_with_its_placeholders_and_compiled(source, language):
    catalogue = translations.read_catalogue(language)
    assert faults_in(catalogue, source) == [], "Run scripts/translations.py, and translate these."
    stored = translations.po_path(language).with_suffix(".mo").read_bytes()
    fresh, compiled = (
        gettext.GNUTranslations(io.BytesIO(each)) for each in (translations.compiled(catalogue), stored)
    )
    assert fresh._catalog | {"": ""} == compiled._catalog | {"": ""}


def test_a_missing_text_or_a_broken_placeholder_is_noticed(source):
    catalogue = translations.read_catalogue("de")
    catalogue.delete("NOT SENT")
    catalogue["Saved %(site)s."].string = "%(ort)s gespeichert."
    assert sorted(faults_in(catalogue, source)) == ["Broken: Saved %(site)s.", "Untranslated: NOT SENT"]


def test_no_template_has_words_that_are_not_marked_for_translation():
    unmarked = {}
    for path in (path for path in (ROOT / "templates").rglob("*") if path.is_file()):
        text = re.sub(
            NOT_SHOWN,
            " ",
            path.read_text(),
        )
        shown = re.findall(r'(?:aria-label|placeholder|title|alt)="([^"]*)"', text)
        # Files with no tag of their own are attributes for others.
        shown += [] if '="' in text and "<" not in text else [re.sub(r"<[^>]*>|&\w+;", " ", text)]
        if words := set(re.findall(r"[A-Za-z]{3,}", " ".join(shown))) - NAMES:
            unmarked[path.name] = words
    assert unmarked == {}


def test_no_text_hides_from_translation_in_an_f_string():
    files = [path for path in ROOT.glob("[a-z]*/**/*.py") if "tests" not in path.parts]
    assert [
        path.name for path in files if re.search(r"""\bf["'].*\{[^}]*\b_\(["']""", path.read_text())
    ] == []


@pytest.mark.parametrize("language", LANGUAGES)
def test_each_level_has_a_name_of_its_own_that_is_read_back(language):
    with translation.override(language):
        for scale in (each for each in vars(scales).values() if isinstance(each, scales.Scale)):
            assert [scale.parse(str(level.label)) for level in scale] == [level.value for level in scale]


def test_each_name_leads_to_one_hazard(lists):
    bearers = {}
    for hazard in Hazard.objects.all():
        for name in {*map(squash, [*hazard.names, *hazard.wordings])}:
            bearers.setdefault(name, []).append(hazard.term)
    assert {name: terms for name, terms in bearers.items() if len(terms) > 1} == {}


@pytest.mark.django_db(transaction=True)
@pytest.mark.usefixtures("no_receipts")
def test_a_report_filed_in_greek_is_read_in_german(people, smtp):
    Organisation.objects.filter(pk="CIVP").update(language="de")
    form = open_form(speaking(people.officer, "el"))
    assert (form.html.get("lang"), "Αρχική αναφορά" in form.text) == ("el", True)
    typed = as_inputs(example("initial", hazard="ΣΕΙΣΜΟΣ", description="Ρήξη αγωγού στην Τρίπολη."))
    assert form.submit(typed).submit().is_receipt
    assert Report.objects.get().hazard == "earthquake"

    reader = speaking(people.reviewer, "de")
    deliver()
    (mail,) = smtp.to("CIVP")
    pdf = Pdf(next(mail.iter_attachments()).get_content())
    for text in ("Erstmeldung", "Erdbeben", "Ρήξη αγωγού στην Τρίπολη.", "Trinkwasser", "Griechenland"):
        assert text in Page.open(reader, f"/incidents/{INCIDENT}/").text
        assert pdf.holds(text)
    assert ("Erdbeben (Erstmeldung)" in mail["Subject"], "Beschreibung: Ρήξη" in body_of(mail)) == (
        True,
        True,
    )
    for path in ("/inbox/", "/statistics/", f"/incidents/{INCIDENT}/reports/1/methane/"):
        text = Page.open(reader, path).text
        assert ("Erdbeben" in text, "earthquake" in text.lower()) == (True, False)
    assert Page.open(reader, "/inbox/").client.get("/map/data/").json()["rows"][0][-1] == "Erdbeben"
    for query in ("q=séisme", "q=σεισμος", "hazard=terremoto", "hazard=earthquake"):
        assert listed(reader, query) == [INCIDENT]
    assert "Earthquake" in Page.open(people.watcher, "/inbox/").text

    Organisation.objects.filter(pk="WPSG").update(language="el")
    act(reader, "messages", message="Wie lange noch?", kind="question")
    deliver()
    assert smtp.to("WPSG")[0]["Subject"].strip().startswith(f"{INCIDENT}: Ερώτηση")


@pytest.mark.parametrize("language", LANGUAGES)
def test_annex_b_and_the_blank_sheet_fit_one_page(people, language):
    first = file_initial(people.officer)
    for report_type in ("update", "final"):
        given = example(report_type)
        file_next(people.officer, first, given.pop("type"), **given)
    for number in (1, 2, 3):
        answer = Api(people.reviewer).get(
            f"incidents/{INCIDENT}/reports/{number}/pdf/", headers={"Accept-Language": language}
        )
        pdf = Pdf(answer.content)
        with translation.override(language):
            assert (len(pdf.pages), pdf.overlaps(), pdf.holds(translation.gettext("Severity"))) == (
                1,
                [],
                True,
            )
    with translation.override(language):
        assert len(Pdf(blank_pdf(people.officer.employer)).pages) == 1


def test_colleagues_share_a_draft_across_languages(people):
    file_initial(people.officer, hazard="earthquake")
    form = open_form(speaking(people.officer, "fr"), "update")
    assert form.value("hazard") == "séisme"
    form.submit(description="Pire.", action="store")
    assert list(Draft.objects.get().edits) == ["description"]
    theirs = Page.open(speaking(people.colleague, "de"), Draft.objects.get().get_absolute_url())
    assert theirs.value("hazard") == "Erdbeben"
    assert theirs.submit().submit().is_receipt
    assert Report.objects.get(number=2).hazard == "earthquake"


@pytest.mark.parametrize("typed", ["séisme ?", "σεισμός;", "un gros séisme"])
def test_doubt_and_free_text_stay_as_written(people, typed):
    report = file_initial(people.officer, hazard=typed)
    with translation.override("de"):
        assert report.hazard_label == typed


def test_the_browser_sets_the_language_until_the_person_chooses(people):
    def language(client):
        return lxml.html.fromstring(client.get("/accounts/password/reset/").content).get("lang")

    laptop, phone = Client(headers={"Accept-Language": "es-MX"}), Client(headers={"Accept-Language": "fi"})
    assert (language(laptop), language(phone)) == ("es", "en")
    for client in (laptop, phone):
        client.force_login(people.officer)
    back = laptop.post("/language/", {"language": "el"}, headers={"Referer": "http://testserver/sites/"})
    assert (back.url, language(laptop), language(phone)) == ("http://testserver/sites/", "el", "el")


def test_an_edited_translation_is_for_new_reports_and_outlasts_setup(people):
    first = file_initial(people.officer, hazard="earthquake")
    page = Page.open(people.admin, f"/admin/vocabularies/hazard/{first.listed_hazard_id}/change/")
    assert "already a name of “tsunami”" in page.submit(term_de="Tsunami").text
    page.submit(term_de="Erdstoß")
    load_lists()
    assert Hazard.objects.get(term="earthquake").translations == {"term_de": "Erdstoß"}
    second = file_initial(people.officer, hazard="erdstoss")
    assert [each.hazard_names["de"] for each in Report.objects.order_by("pk")] == ["Erdbeben", "Erdstoß"]
    assert second.hazard_code == first.hazard_code


def test_translations_come_in_a_spreadsheet_too(people):
    import_list(HAZARDS, "code,term,term_fr\n,zebra mussel blockage,colmatage par moules zébrées\n".encode())
    import_list(
        SECTORS,
        b"code,sector,subsector,entity_type,entity_type_fr\nenergy.peat,Energy,,Peat works,Tourbi\xc3\xa8res\n",
    )
    report = file_initial(people.officer, hazard="Colmatage par moules zébrées", sector="energy.peat")
    assert (report.hazard, report.hazard_names["de"]) == ("zebra mussel blockage",) * 2
    assert (report.sector_names["fr"], report.sector_names["de"]) == (
        "Énergie\u00a0: Tourbières",
        "Energie: Peat works",
    )
    with pytest.raises(BadTable, match="Row 2, column term_fr: This is already a name of “earthquake”"):
        import_list(HAZARDS, "code,term,term_fr\n,tremor swarm,séisme\n".encode())


def test_everyday_words_in_the_readers_language_suggest_the_term(people):
    form = open_form(speaking(people.officer, "fr"))
    check = form.submit(as_inputs(example("initial", hazard="coupure de courant")))
    assert "panne d’électricité" in check.html.get_element_by_id("advice").text_content()


@pytest.mark.parametrize(
    ("language", "names"),
    [
        ("de", ["Ärger", "Azur", "zebra"]),
        ("es", ["nube", "ñame", "Ola"]),
        ("el", ["άνεμος", "Βροχή", "έκρηξη"]),
    ],
)
def test_lists_are_sorted_in_the_readers_language(language, names):
    with translation.override(language):
        assert sorted({*names}, key=sort_key) == names


def test_the_check_page_lists_recipients_alphabetically(people):
    Organisation.objects.filter(pk="CIVP").update(name="Zivilschutz")
    Organisation.objects.filter(pk="FIRE").update(name="Ärztlicher Dienst")
    page = open_form(people.officer).submit(
        as_inputs(example("initial") | {"recipients": ["FIRE"]}), action="check"
    )
    assert page.html.xpath("//*[@id='send']/p/strong/text()")[:2] == ["Ärztlicher Dienst", "Zivilschutz"]


def admin_column(person, path, name):
    return [cell.text_content() for cell in Page.open(person, path).html.find_class(f"field-{name}")]


def test_admin_lists_and_autocompletes_are_alphabetical(people):
    for code, name in (("CIVP", "Zivilschutz"), ("FIRE", "Ärztlicher Dienst"), ("WPSG", "aaa Wasser")):
        Organisation.objects.filter(pk=code).update(name=name)
    Person.objects.filter(pk=people.viewer.pk).update(name="Àaron")
    names = admin_column(people.admin, "/admin/accounts/organisation/", "name")
    assert (names[:2], names[-1]) == (["aaa Wasser", "Ärztlicher Dienst"], "Zivilschutz")
    assert admin_column(people.admin, "/admin/accounts/organisation/?o=-0", "name") == names[::-1]
    assert admin_column(people.admin, "/admin/accounts/organisation/?o=1", "code")[0] == "CIVP"
    assert admin_column(people.admin, "/admin/accounts/person/", "name")[0] == "Àaron"
    assert admin_column(people.admin, "/admin/accounts/person/?o=-3", "organisation")[0] == "Zivilschutz"
    query = "app_label=accounts&model_name=person&field_name=organisation"
    offered = signed_in(people.admin).get(f"/admin/autocomplete/?{query}").json()["results"]
    assert [row["text"] for row in offered] == names


def test_the_admins_sectors_follow_their_translations_across_pages(people):
    admin, path = speaking(people.admin, "de"), "/admin/vocabularies/sector/"
    groups = admin_column(admin, path, "branch") + admin_column(admin, f"{path}?p=2", "branch")
    assert (groups[0], groups[-1], len(groups)) == ("Abwasser", "Weltraum", 53)
    assert admin_column(admin, f"{path}?all=", "branch") == groups


def test_the_forms_hazards_are_in_the_order_of_their_translations(people):
    Person.objects.update(language="de")
    names = [name for name, _other_words in open_form(people.officer).response.context["form"].hazards]
    assert names.index("Erdbeben") < names.index("Lawine")


def test_french_has_its_space_before_every_colon(people):
    Person.objects.update(language="fr")
    report = file_initial(
        people.officer, service_affected="Eau", human_losses={"status": "counted", "injured": 3}
    )
    file_next(people.officer, report, severity="extreme")
    assign(known=IncidentAccess.objects.get(organisation="CIVP"), colleague=people.reviewer)
    for path in ("/inbox/", "/statistics/", report.incident.get_absolute_url()):
        assert (
            re.findall(
                r".{,20}[^\W\d]: ", Page.open(people.reviewer, path).html.find(".//main").text_content()
            )
            == []
        )


@pytest.mark.parametrize(
    ("language", "field", "text", "value"),
    [
        ("fr", "severity", "Inconnu", "unknown"),
        ("el", "classification", "Περιορισμένης χρήσης", "restricted"),
    ],
)
def test_a_levels_earlier_translation_is_still_understood(people, language, field, text, value):
    answer = Api(people.officer).file(
        example("initial", **{field: text}), headers={"Accept-Language": language}
    )
    assert answer.json()[field] == value
