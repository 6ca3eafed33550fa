import shutil

from tests.support import INCIDENT, ROOT, Api, Page, example, file_initial, open_form, signed_in
from vocabularies.loading import load_lists
from vocabularies.models import Hazard, Sector

HAZARDS, SECTORS = "/admin/vocabularies/hazard/", "/admin/vocabularies/sector/"


def run_action(people, path, action, key):
    signed_in(people.admin).post(path, {"action": action, "_selected_action": key})


def test_after_rewording_and_retiring_the_old_sheet_stands_and_the_incident_goes_on(people):
    report = file_initial(people.officer)

    def sheet():
        return Page.open(people.reviewer, report.get_absolute_url()).html.xpath("//article")[0].text_content()

    before = sheet()
    Page.open(people.admin, f"{HAZARDS}{report.listed_hazard_id}/change/").submit(
        term="slope failure", retired="on"
    )
    Page.open(people.admin, f"{SECTORS}{report.sector_id}/change/").submit(entity_type="Waterworks")
    run_action(people, SECTORS, "retire", report.sector_id)
    assert sheet() == before
    form = open_form(people.officer, "update")
    assert "slope failure" not in form.html.xpath("//datalist/option/@value")
    assert form.submit().submit().is_receipt
    final = (
        Api(people.officer)
        .file(example("final", hazard="landslide", sector=report.sector_id), INCIDENT)
        .json()
    )
    assert (final["hazard"], final["hazard_code"], final["number"]) == ("landslide", "OET-120", 3)
    run_action(people, HAZARDS, "bring_back", report.listed_hazard_id)
    assert "slope failure" in open_form(people.officer).html.xpath("//datalist/option/@value")


def test_a_national_addition_has_no_code_and_is_deleted_only_while_unused(people):
    form = Page.open(people.admin, f"{HAZARDS}add/")
    assert "already a name of “storm drainage issue”" in form.submit(term="Storm Drain").text
    for term in ("Μέδουσες", "unused"):
        form.submit(term=term, code="OET-300", synonyms="τσούχτρες")
    listing = Page.open(people.admin, f"{HAZARDS}?q=ΜΕΔΟΥΣ")
    assert listing.html.xpath("//tbody//th/a/text() | //td[@class='field-origin']/text()") == [
        "Μέδουσες",
        "National addition",
    ]
    used = file_initial(people.officer, hazard="μεδουσες")
    assert (used.hazard, used.hazard_code) == ("Μέδουσες", None)
    client = signed_in(people.admin)
    for hazard in Hazard.objects.filter(term__in=["Μέδουσες", "unused", "flood"]):
        assert INCIDENT not in client.post(f"{HAZARDS}{hazard.pk}/delete/", {"post": "yes"}).content.decode()
    assert set(
        Hazard.objects.filter(term__in=["Μέδουσες", "unused", "flood"]).values_list("term", flat=True)
    ) == {"Μέδουσες", "flood"}


def test_a_new_sector_is_offered(people):
    Page.open(people.admin, f"{SECTORS}add/").submit(
        code="Energy.Nuclear", sector="Energy", entity_type="Nuclear plants"
    )
    assert Sector.objects.get(pk="energy.nuclear").is_national
    assert "energy.nuclear" in open_form(people.officer).html.xpath("//option/@value")


def test_a_newer_list_arrives_and_local_edits_stay(lists, settings, tmp_path):
    Hazard.objects.filter(code="OET-147").update(term="electricity cut")
    Hazard.objects.create(term="jellyfish bloom", synonyms=["medusae"])
    shutil.copytree(ROOT / "fixtures", tmp_path / "fixtures")
    newer = tmp_path / "fixtures" / "hazards-etl-2.0.csv"
    lines = [line for line in newer.read_text().splitlines() if not line.startswith(("OET-147", "OET-082"))]
    newer.write_text(
        "\n".join(
            [
                *lines,
                "OET-147,power loss,Safety,",
                "OET-082,flooding,Met,",
                ",jellyfish bloom,Env,",
                ",new term,Env,",
            ]
        )
    )
    settings.CWA_RESOURCE_DIR = tmp_path
    assert (load_lists(), load_lists()) == (1, 0)
    edited, untouched = Hazard.objects.get(code="OET-147"), Hazard.objects.get(code="OET-082")
    assert (edited.term, edited.cap_categories, untouched.term) == ("electricity cut", ["Safety"], "flooding")
    assert Hazard.objects.get(term="jellyfish bloom").synonyms == ["medusae"]
