import csv

import pytest
from django.utils import translation

from incidents.models import Report
from tests.support import DATA, Api, as_inputs, example, file_initial, open_form
from vocabularies.lookups import find_hazard, terms_by_synonym
from vocabularies.models import Hazard
from vocabularies.suggestions import suggest_hazards

CASES = list(csv.DictReader((DATA / "hazards.csv").read_text().splitlines()))


def offered(text):
    return [hazard.term for hazard in suggest_hazards(text, limit=3)]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["typed"])
def test_wordings_from_real_reports(people, case):
    typed, term, api = case["typed"], case["term"], Api(people.officer)
    check = open_form(people.officer).submit(as_inputs(example("initial", hazard=typed)))
    advice = check.html.get_element_by_id("advice").text_content().replace(typed, "")
    check.submit()
    report = Report.objects.get()
    assert report.hazard == typed
    assert term in [row["term"] for row in api.get("hazards/", data={"q": typed}).json()["results"][:3]]
    if case["how"] == "coded":
        assert report.hazard_code == Hazard.objects.get(term=term).code
        return
    assert term in advice
    assert (report.hazard_code, report.listed_hazard) == (None, None)


def test_a_synonym_is_counted_and_found_under_its_term(people):
    for typed in ("earthquake", "Quake", "seismic event", "Nachbeben", "quake damage", "virus"):
        file_initial(people.officer, hazard=typed)
    api = Api(people.reviewer)
    counts = {row["key"]: row["incidents"] for row in api.get("statistics/").json()["by_hazard"]}
    assert counts == {"earthquake": 4, "quake damage": 1, "virus": 1}
    for wanted in ("earthquake", "OET-069", "tremor", "Erdbeben"):
        assert len(api.get("incidents/", data={"hazard": wanted}).json()["results"]) == 4
    assert len(api.get("incidents/?hazard=Quake+damage").json()["results"]) == 1


def test_a_new_synonym_also_counts_for_stored_reports(people):
    file_initial(people.officer, hazard="The big shake")
    Hazard.objects.filter(term="earthquake").update(synonyms=["the big shake"])
    assert len(Api(people.reviewer).get("incidents/?hazard=earthquake").json()["results"]) == 1
    assert offered("big shake")[0] == "earthquake"


@pytest.mark.parametrize(
    ("typed", "term"),
    [
        ("flo", "flood"),
        ("OET-069", "earthquake"),
        ("earth quake", "earthquake"),
        ("Heatwave", "heat wave"),
        ("fier", "fire"),
        ("Flash Flood Warning", "flash flood"),
        ("Severe Thunderstorm Warning", "thunderstorm"),
        ("Winter Storm Watch", "winter storm"),
        ("Tsunami Advisory", "tsunami"),
        ("High Wind Warning", "wind issue"),
        ("Two landslides blocked the track", "landslide"),
        ("Basement flooded", "flood"),
        ("Pump failure at the intake", "equipment failure"),
        ("Ransomeware on billing servers", "ransomware"),
        ("Drones seen over the runway", "unauthorised drone"),
        ("Trafobrand", "fire"),
        ("Hochwasserwarnung", "flood"),
        ("STURMBÖEN", "storm"),
        ("Stromausfälle in der Altstadt", "power outage"),
        ("Kabeldiebstahl an der Strecke", "criminal activity"),
        ("Inundaciones en la depuradora", "flood"),
        ("Aviso por tormentas", "thunderstorm"),
        ("Vigilance orange orages", "thunderstorm"),
        ("Fuites de gaz rue Victor Hugo", "gas leak"),
        ("Ζημιές λόγω σεισμού", "earthquake"),
        ("Πλημμύρες στη Θεσσαλία", "flood"),
        ("ΚΑΤΟΛΙΣΘΗΣΕΙΣ", "landslide"),
    ],
)
def test_inflection_compounds_and_slips_in_each_language(db, typed, term):
    assert term in offered(typed)


@pytest.mark.parametrize(
    ("typed", "term"),
    [("Wet floor in the hall", "flood"), ("Rough terrain near us", "rain"), ("Office price list", "ice")],
)
def test_a_word_that_only_looks_alike_is_not_offered(db, typed, term):
    assert term not in offered(typed)


def test_each_term_comes_first_for_its_own_name(db):
    for hazard in Hazard.objects.all()[::7]:
        assert offered(hazard.term)[0] == hazard.term


def test_a_retired_term_is_neither_offered_nor_counted(db):
    Hazard.objects.filter(term="earthquake").update(retired=True)
    assert "earthquake" not in offered("earthquake")
    assert "quake" not in terms_by_synonym()


@pytest.mark.parametrize("typed", ["", " ", "\0", "?!", "x" * 5000, "a " * 500])
def test_odd_words_get_an_answer(people, typed):
    assert Api(people.officer).get("hazards/", data={"q": typed}).status_code == 200


def test_a_suggestion_is_taken_by_a_button_in_the_readers_language(people):
    people.officer.language = "de"
    people.officer.save()
    form = open_form(people.officer).submit({"hazard": "Waldbrand an der Trasse"}, action="keep:hazard")
    first = form.html.get_element_by_id("hazard-notes").find(".//button")
    form.submit(action=first.get("value")).submit(
        as_inputs({**example("initial"), "hazard": first.text})
    ).submit()
    with translation.override("en"):
        assert Report.objects.get().listed_hazard == find_hazard("forest fire")
