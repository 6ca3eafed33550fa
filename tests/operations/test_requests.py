"""Requests as other programs really send them."""

import json
import socket
from http.client import HTTPConnection
from urllib.parse import urlsplit

import requests

from incidents.models import Report
from tests.project.processes import serving
from tests.support import INCIDENT, Api, example, signed_in


def test_a_route_without_its_final_slash_does_the_same(people):
    api, key = Api(people.officer), {"Idempotency-Key": "one"}
    assert api.post("incidents", example("initial"), headers=key).status_code == 201
    assert api.post("incidents/", example("initial"), headers=key).status_code == 201
    assert api.post(f"incidents/{INCIDENT}/reports", {"type": "update"}).status_code == 201
    assert (Report.objects.count(), api.get("me").status_code, api.post("nothing").status_code) == (
        2,
        200,
        404,
    )
    signed_in(people.reviewer).post(f"/incidents/{INCIDENT}/notes", {"note": "Kept"})
    assert "Kept" in signed_in(people.reviewer).get(f"/incidents/{INCIDENT}/").text


def test_a_post_over_plain_http_is_refused_not_redirected(people, settings):
    settings.SECURE_SSL_REDIRECT = True
    api = Api(people.officer)
    refused = api.file(example("initial"))
    assert (refused.status_code, refused.json()["detail"]) == (403, "Use https. Nothing was stored.")
    assert api.file(example("initial"), secure=True).status_code == 201


def test_a_chunked_body_is_read_whole_or_refused(env, token, settings):
    body = json.dumps(example("initial")).encode()
    headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}
    with serving(env, "--no-worker") as (_process, address, _printed):
        url = f"{address}/api/v1/incidents/"
        assert (
            requests.post(url, iter([body[:99], body[99:]]), headers=headers).json()["id"] == f"{INCIDENT}-R"
        )
        assert (
            requests.post(url, iter([body, b" " * settings.CWA_REQUEST_LIMIT]), headers=headers).status_code
            == 413
        )
        for ending in (b"", b"not a size\r\n"):
            client = HTTPConnection(urlsplit(address).netloc)
            client.request("POST", "/api/v1/incidents/", headers=headers | {"Transfer-Encoding": "chunked"})
            client.send(b"%x\r\n%s\r\n%s" % (len(body), body, ending))
            client.sock.shutdown(socket.SHUT_WR)
            assert client.getresponse().status == 408
    assert Report.objects.count() == 1


def test_a_server_that_cannot_join_chunks_says_so(people):
    assert (
        Api(people.officer).file(example("initial"), headers={"Transfer-Encoding": "chunked"}).status_code
        == 411
    )
