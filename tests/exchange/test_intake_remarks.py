"""What an incoming alert says about itself must not be lost."""

import json

import pytest

from tests.exchange.test_intake import prefill, upload
from tests.servers import body_of
from tests.support import DATA, INCIDENT, Api, as_inputs, deliver, example, file_initial


def alert(name, old="", new=""):
    return (DATA / "cap" / f"{name}.xml").read_text().replace(old, new).encode()


def read(people, content):
    response = prefill(people.officer, content)
    return response.json(), " ".join(json.loads(response.get("CWA-Remarks", "[]")))


@pytest.mark.parametrize("scope", ["Restricted", "Private", "restricted", "Confidential", ""])
def test_an_alert_that_is_not_public_is_classified_and_says_why(people, scope):
    fields, remarks = read(people, alert("restricted", ">Restricted<", f">{scope}<"))
    assert fields["classification"] == "restricted"
    assert "not public" in remarks
    assert "Police only" in remarks


@pytest.mark.django_db(transaction=True)
@pytest.mark.usefixtures("no_receipts")
def test_a_restricted_alert_stays_out_of_email(people, smtp):
    rest = {
        name: value
        for name, value in example("initial").items()
        if name not in ("classification", "description")
    }
    assert upload(people.officer, alert("restricted")).submit(as_inputs(rest)).submit().is_receipt
    deliver()
    (message,) = smtp.messages
    assert (message.is_multipart(), "River high" in body_of(message)) == (False, False)


def test_a_public_alert_is_not_classified_and_our_own_keeps_its_classification(people):
    assert "classification" not in read(people, alert("all-clear"))[0]
    file_initial(people.officer, hazard="Leaves on the line", description="Type <b> for bold &amp; go")
    fields, _remarks = read(people, Api(people.reviewer).get(f"incidents/{INCIDENT}/reports/1/cap/").content)
    assert (fields["classification"], fields["hazard"]) == ("unclassified", "Leaves on the line")
    assert fields["description"].endswith("Type <b> for bold &amp; go")


def test_a_classification_that_is_not_known_is_restricted(people):
    fields, remarks = read(people, json.dumps({"description": "Text", "classification": "VS-NfD"}).encode())
    assert (fields["classification"], "not known here" in remarks) == ("restricted", True)


@pytest.mark.parametrize(
    ("old", "new", "remark"),
    [
        ("", "", "is an all-clear"),
        ("", "", "expired at 2026-01-05T09:00:00Z"),
        (">Update<", ">Error<", "reports an error"),
        (">Update<", ">Ack<", "only confirms"),
        ("<area>", "<instruction>Boil&lt;br&gt;water.</instruction><area>", "into the report: Boil water."),
    ],
)
def test_a_remark_is_made(people, old, new, remark):
    assert remark in read(people, alert("all-clear", old, new))[1]


@pytest.mark.parametrize("expires", ["2099-01-05T11:00:00+02:00", "", "soon"])
def test_a_current_alert_draws_no_remark(people, expires):
    assert read(people, alert("markup", "2026-01-05T11:00:00+02:00", expires))[1] == ""


@pytest.mark.parametrize(
    ("written", "text"),
    [
        ("Level: 4 m&lt;br/&gt;Gauge &amp;quot;North&amp;quot;", 'Level: 4 m\nGauge "North"'),
        (
            "<![CDATA[<!DOCTYPE html><style>p{}</style><!-- c --><pre>One<o:p></o:p></pre><td nowrap>two]]>",
            "One\ntwo",
        ),
        ("One<br/>two <b>three</b> four", "One\ntwo three four"),
        ('<![CDATA[<p class="x">One</p><ul><li>two</li></ul>]]>', "One\ntwo"),
        ('<![CDATA[See <a href="https://a.example/x">the map</a>]]>', "See the map (https://a.example/x)"),
        (
            "pH &lt;6 and &gt;9, &lt;duty@a.example&gt;, R&amp;D&amp;copy",
            "pH <6 and >9, <duty@a.example>, R&D&copy",
        ),
    ],
)
def test_markup_becomes_plain_text(people, written, text):
    content = alert("markup", "Level: 4 m&lt;br/&gt;Gauge &amp;quot;North&amp;quot;", written)
    assert read(people, content)[0]["description"] == f"Flood warning\n{text}"
