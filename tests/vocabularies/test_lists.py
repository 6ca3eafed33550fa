import pytest

from tests.support import Api, signed_in
from typed_values import Refused
from vocabularies.loading import load_lists
from vocabularies.lookups import find_hazard, parse_hazard, parse_sector, suggest_hazard
from vocabularies.models import Hazard, Sector
from vocabularies.places import distance_from_country_km, distance_km

pytestmark = pytest.mark.usefixtures("lists")


def test_the_lists_are_whole_and_no_code_is_invented():
    assert Sector.objects.count() == 53
    assert Hazard.objects.exclude(code=None).count() == 227
    assert Hazard.objects.filter(code=None).count() == 125 + 12
    assert Hazard.objects.exclude(older_term="").count() == 34


def test_loading_again_undoes_no_edit():
    Hazard.objects.filter(term="ransomware").update(term="extortion software", retired=True)
    Sector.objects.filter(pk="space.ground").update(entity_type="Ground stations")
    assert load_lists() == 0
    assert not Hazard.objects.filter(term="ransomware").exists()
    assert Sector.objects.get(pk="space.ground").entity_type == "Ground stations"


@pytest.mark.parametrize(
    ("typed", "stored", "code"),
    [
        ("oet 147", "power outage", "OET-147"),
        ("Power  Outage", "power outage", "OET-147"),
        ("power outage (OET-147)", "power outage", "OET-147"),
        ("flood?", "flood?", "OET-082"),
        ("storm drain", "storm drain", "OET-190"),
        ("Data breach", "data breach", None),
    ],
)
def test_terms_older_wording_and_codes_find_their_entry(typed, stored, code):
    assert parse_hazard(typed) == stored
    assert find_hazard(stored).code == code


def test_an_unknown_code_is_refused():
    with pytest.raises(Refused, match="not a code"):
        parse_hazard("OET-999")


@pytest.mark.parametrize(
    ("typed", "term"),
    [("Quake", "earthquake"), ("landslid", "landslide"), ("seismic event", "earthquake"), ("xyzzy", None)],
)
def test_suggestions(typed, term):
    assert suggest_hazard(typed) == term


def test_a_sector_by_name_unless_two_share_it():
    assert parse_sector("Drinking Water") == "drinking-water.suppliers"
    with pytest.raises(Refused, match=r"energy\.electricity\.distribution, energy\.gas\.distribution"):
        parse_sector("Distribution system operators")


@pytest.mark.parametrize(("name", "count"), [("sectors", 53), ("hazards", 364), ("organisations", 5)])
def test_the_api_pages_through_each_list(people, name, count):
    api, address, rows = Api(people.viewer), f"/api/v1/{name}/?page_size=40", []
    while address:
        page = api.client.get(address).json()
        rows, address = rows + page["results"], page["next"]
    assert len({str(row) for row in rows}) == count
    assert all("code" in row for row in rows)


@pytest.mark.parametrize(
    "query", ["page_size=0", "page_size=x", "cursor=zzz", "cursor=cD14", "cursor=cD0lMDA="]
)
def test_bad_paging_is_a_400(people, query):
    response = Api(people.viewer).get(f"hazards/?{query}")
    assert (response.status_code, list(response.json())) == (400, [query.split("=")[0]])


@pytest.mark.parametrize(
    ("typed", "town"), [("tripoli", "Trípoli"), ("Τρίπολη", "Trípoli"), ("lodz", "Łódź"), ("София", "Sofia")]
)
def test_towns_are_found_in_any_script(people, typed, town):
    assert signed_in(people.officer).get("/towns/", {"q": typed}).json()["results"][0]["label"] == town


def test_distances():
    assert distance_km(48.8566, 2.3522, 51.5074, -0.1278) == pytest.approx(344, abs=1)
    assert distance_from_country_km("GR", 37.518, 22.363) == 0
    assert distance_from_country_km("UA", 44.95, 34.1) == 0
    assert distance_from_country_km("MT", 37.518, 22.363) == pytest.approx(720, abs=30)
