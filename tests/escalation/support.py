import json
from datetime import timedelta
from urllib.parse import unquote

from django.db.models import F

from coordination.models import Chase
from exchange.models import Delivery
from incidents.models import IncidentAccess
from tests.servers import Receiver
from tests.support import Api, deliver

FIRST, SECOND = "+306940000001", "+306940000002"
CALM = {"urgency": "future", "priority": "minor"}


class Gateway(Receiver):
    @property
    def url(self):
        return f"json://account:hunter2@127.0.0.1:{self.port}/sms/{{to}}"

    def texts(self, number):
        return [
            json.loads(each.body)["message"]
            for each in self.requests
            if unquote(each.path) == f"/sms/{number}"
        ]


def put_ladder(person, body):
    return Api(person).client.put("/api/v1/escalation/", body, content_type="application/json")


def set_ladder(person, *steps, **more):
    """Each step is its seconds, and then whom it tells."""
    body = {"steps": [{"after_seconds": seconds, "to": to} for seconds, *to in steps], **more}
    answer = put_ladder(person, body)
    assert answer.status_code == 200, answer.content


def work():
    """A failure ends a destination's turn, and an SMS is only queued in one round."""
    for _round in range(3):
        deliver()


def wait(**duration):
    """Moves all that has happened into the past, and lets the worker run."""
    earlier = timedelta(**duration)
    Chase.objects.update(**{name: F(name) - earlier for name in ("started_at", "last_step_at", "due_at")})
    IncidentAccess.objects.update(received_at=F("received_at") - earlier)
    Delivery.objects.update(**{name: F(name) - earlier for name in ("created_at", "next_attempt_at")})
    work()


def mails(smtp, address, heading="not acknowledged yet"):
    return [
        each for each in smtp.messages if each.delivered_to == [address] and each["Subject"].endswith(heading)
    ]
