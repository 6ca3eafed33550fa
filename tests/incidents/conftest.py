import pytest

from incidents.models import Report
from incidents.representation import report_json
from tests.support import INCIDENT, Api, as_inputs, open_form


class ThroughApi:
    def __init__(self, person):
        self.api = Api(person)

    def file(self, body):
        """The stored report and no errors, or no report and the errors by field."""
        response = self.api.file(body, None if body["type"] == "initial" else INCIDENT)
        assert response.status_code in (201, 400), response.content
        if response.status_code == 201:
            return response.json(), {}
        return None, {name: " ".join(messages) for name, messages in response.json().items()}


class ThroughForm:
    def __init__(self, person):
        self.person = person

    def file(self, body):
        page = open_form(self.person, body["type"]).submit(as_inputs(body))
        if not page.is_check_page:
            return None, page.errors
        assert page.submit().is_receipt
        return report_json(Report.objects.latest("pk")), {}


@pytest.fixture(params=[ThroughApi, ThroughForm], ids=["api", "form"])
def way_in(request, people):
    return request.param(people.officer)
