import fcntl
import io
import os
import resource
import signal
import socket
import sys
import urllib.request
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from http.client import HTTPConnection, HTTPException
from pathlib import Path
from urllib.parse import quote, urlsplit

import psycopg
import pytest
import requests
import xlsxwriter
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import OperationalError, connection, transaction
from django.test import Client
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart
from django.urls import reverse

from cwa_reports.management.commands import serve
from exchange.models import Delivery
from exercises.conduct import plan_exercise
from exercises.scenarios import shipped
from incidents.models import Draft, Incident, Report, ReportAccess
from tests.operations.conftest import call
from tests.project.processes import environment, run, serving, worker
from tests.support import DATA, INCIDENT, example, file_initial, signed_in, text_of, wait_for


@pytest.mark.slow
def test_several_processes_number_past_99_and_one_follow_up_wins(env, token):
    with (
        serving(env | {"WEB_CONCURRENCY": "3"}, "--no-worker") as (_process, address, _printed),
        ThreadPoolExecutor(12) as pool,
    ):
        answers = list(pool.map(lambda _: call(address, token, "incidents/", example("initial")), range(105)))
        update = example("update", based_on=1)
        rivals = list(
            pool.map(lambda _: call(address, token, f"incidents/{INCIDENT}/reports/", update)[0], range(12))
        )
    assert sorted(report["id"] for _status, report in answers) == sorted(
        f"WPSG-20220510-{number:02}-R" for number in range(1, 106)
    )
    assert sorted(rivals) == [201] + [409] * 11


@pytest.mark.slow
def test_what_was_answered_survives_kill_9_and_a_retry_makes_no_twin(env, token, webhook):
    answered = {}

    def file(key):
        with suppress(OSError, HTTPException, ValueError):
            status, report = call(
                address, token, "incidents/", example("initial", area=key), Idempotency_Key=key
            )
            assert status in (200, 201)
            assert answered.setdefault(key, report) == report

    keys = [f"area {number}" for number in range(40)]
    env["WEB_CONCURRENCY"] = "2"
    with serving(env) as (process, address, _printed), ThreadPoolExecutor(8) as pool:
        filing = pool.map(file, keys)
        wait_for(lambda: len(answered) >= 8)
        os.killpg(process.pid, signal.SIGKILL)
        list(filing)
    assert len(answered) < len(keys)
    assert set(answered) <= set(Report.objects.values_list("area", flat=True))
    stored = Report.objects.count()
    assert (Incident.objects.count(), ReportAccess.objects.count(), webhook.deliveries.count()) == (
        stored,
        stored * 2,
        stored,
    )
    with serving(env, "--no-worker") as (process, address, _printed), ThreadPoolExecutor(8) as pool:
        list(pool.map(file, keys))
    assert sorted(Report.objects.values_list("area", flat=True)) == sorted(keys) == sorted(answered)


@pytest.mark.postgresql_only
def test_a_restart_of_postgresql_gives_503_and_then_all_goes_on(cluster, tmp_path):
    env = environment(tmp_path, DATABASE_URL=cluster.new_database())
    with serving(env, "--no-worker") as (_process, address, _printed), worker(env) as background:
        run(env, "import_organisations", DATA / "organisations.csv")
        run(env, "add_user", "a@wpsg.example", "--organisation", "WPSG", "--role", "officer", "--name", "A")
        token = run(env, "add_token", "a@wpsg.example").stdout.strip()
        with closing(psycopg.connect(env["DATABASE_URL"])) as database:
            # So that the worker is in the middle of a task when the database goes.
            database.execute("LOCK incidents_storedpdf")
            assert call(address, token, "incidents/", example("initial"))[0] == 201
            wait_for(lambda: database.execute("SELECT 1 FROM pg_locks WHERE NOT granted").fetchone())
            cluster.stop()
        status, answer = call(address, token, "incidents/", example("initial"))
        assert status == 503
        assert "The database cannot be reached" in answer["detail"]
        cluster.start()
        wait_for(lambda: call(address, token, "me/")[0] == 200)
        assert call(address, token, "incidents/", example("initial"))[1]["id"] == "WPSG-20220510-02-R"
        with psycopg.connect(env["DATABASE_URL"], autocommit=True) as database:
            printed = (
                "SELECT id FROM incidents_report WHERE serial IN (SELECT report_id FROM incidents_storedpdf)"
            )
            wait_for(lambda: ("WPSG-20220510-02-R",) in database.execute(printed).fetchall())
        assert background.poll() is None
        cut_off = urllib.request.Request(
            f"{address}/api/v1/incidents/{INCIDENT}/reports/1/pdf/",
            headers={"Authorization": f"Bearer {token}"},
        )
        assert urllib.request.urlopen(cut_off).read().startswith(b"%PDF")


@pytest.mark.postgresql_only
def test_two_machines_serve_one_person_in_turn_and_send_each_delivery_once(
    env, token, people, webhook, receiver, tmp_path, settings
):
    settings.SECRET_KEY = env["CWA_SECRET_KEY"]
    cookie = f"sessionid={signed_in(people.officer).cookies['sessionid'].value}"
    with (
        serving(env) as (_, first, _),
        serving(env | {"CWA_DATA_DIR": str(tmp_path / "other")}) as (_, second, _),
    ):
        for here, there in [(first, second), (second, first)] * 4:
            incident = call(here, token, "incidents/", example("initial"))[1]["id"].removesuffix("-R")
            page = urllib.request.urlopen(
                urllib.request.Request(f"{there}/incidents/{incident}/", headers={"Cookie": cookie})
            )
            assert "Landslides set off" in page.read().decode()
        wait_for(lambda: webhook.deliveries.filter(state="sent").count() == 8)
    assert len({each.headers["webhook-id"] for each in receiver.requests}) == len(receiver.requests) == 8


@pytest.fixture
def full_disk(transactional_db, people):
    """SQLite really runs out of pages. PostgreSQL is made to raise its own error, part-way through a filing."""
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("VACUUM")
            cursor.execute("PRAGMA max_page_count = 1")
        else:
            cursor.execute(
                "CREATE FUNCTION no_room() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE disk_full; END $$"
            )
            cursor.execute(
                "CREATE TRIGGER no_room BEFORE INSERT ON incidents_searchwords EXECUTE FUNCTION no_room()"
            )
    yield
    with connection.cursor() as cursor:
        cursor.execute(
            "PRAGMA max_page_count = 1073741823"
            if connection.vendor == "sqlite"
            else "DROP FUNCTION no_room CASCADE"
        )


def test_a_full_disk_is_named_and_leaves_no_half_report(token, full_disk):
    response = Client(raise_request_exception=False).post(
        "/api/v1/incidents/",
        example("initial", description="water " * 3000),
        content_type="application/json",
        headers={"Authorization": f"Bearer {token}"},
    )
    assert (response.status_code, response["Retry-After"]) == (503, "5")
    assert "disk is full, so nothing was stored" in response.json()["detail"]
    assert [model.objects.count() for model in (Incident, Report, ReportAccess, Delivery)] == [0, 0, 0, 0]


def test_filing_and_reading_go_on_when_no_pdf_can_be_made(people, monkeypatch):
    monkeypatch.setattr("incidents.sheet.pdf.print_pdf", lambda *args, **kwargs: 1 / 0)
    address, client = file_initial(people.officer).get_absolute_url(), signed_in(people.reviewer)
    client.raise_request_exception = False
    assert "Landslides set off" in text_of(client.get(address))
    response = client.get(f"{address}pdf/")
    assert response.status_code == 503
    assert "The report is safe" in text_of(response)
    assert f"Reference: {response['X-Request-ID']}" in text_of(response)


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux can cap a running process.")
def test_input_past_the_limits_is_refused_under_a_memory_cap(env, token, people, settings):
    settings.SECRET_KEY = env["CWA_SECRET_KEY"]
    ring = [[22 + number / 1e6, 37 + number % 2 / 1e3] for number in range(20_001)]
    animals = {"status": "counted", "groups": [{"species": "sheep", "dead": 1}] * 101}
    bodies = {
        "body": (b" " * (settings.CWA_REQUEST_LIMIT + 1), 413),
        "deep": (b"[" * 2_000_000, 400),
        "deep field": (b'{"type": "initial", "polygon": ' + b"[" * 900 + b"]" * 900 + b"}", 400),
        "area": (example("initial", area="x" * 301), 400),
        "description": (example("initial", description="x" * 4_000_000), 400),
        "polygon": (example("initial", polygon={"type": "Polygon", "coordinates": [[*ring, ring[0]]]}), 400),
        "animals": (example("initial", animals=animals), 400),
    }
    with serving(env, "--no-worker") as (process, address, _printed):
        call(address, token, "me/")
        web = child_of(child_of(process.pid))
        used = int(
            next(
                line for line in Path(f"/proc/{web}/status").read_text().splitlines() if "VmData" in line
            ).split()[1]
        )
        resource.prlimit(web, resource.RLIMIT_DATA, (used * 1024 + 200_000_000,) * 2)
        for name, (body, expected) in bodies.items():
            status, answer = call(address, token, "incidents/", body)
            assert status == expected, name
            assert name in answer or isinstance(body, bytes)
        for content, cause in oversized_spreadsheets():
            assert cause in upload(address, signed_in(people.admin), content)
        assert child_of(child_of(process.pid)) == web
    assert not Report.objects.exists()


def oversized_spreadsheets():
    def workbook(*cells):
        content = io.BytesIO()
        with xlsxwriter.Workbook(content) as book:
            sheet = book.add_worksheet()
            for cell in cells:
                sheet.write_string(*cell)
        return content.getvalue()

    header = b"code,term\n"
    yield workbook((0, 0, "code"), (1_000_000, 16_000, "far away")), "too large"
    yield workbook(*((row, 0, "x" * 32_000) for row in range(20_000))), "too large"
    yield header + b",x\n" * 1_500_000, "over 20,000 rows"
    yield header + b"," * 4_000_000 + b"x", "no rows"
    yield header + b"x" * 6_000_000, "over 5 MB"


def upload(address, client, content):
    token = "t" * 32
    request = urllib.request.Request(
        f"{address}/admin/vocabularies/hazard/import/",
        encode_multipart(BOUNDARY, {"file": SimpleUploadedFile("list", content)}),
        {
            "Content-Type": MULTIPART_CONTENT,
            "Cookie": f"sessionid={client.session.session_key}; csrftoken={token}",
            "X-CSRFToken": token,
        },
    )
    return urllib.request.urlopen(request).read().decode()


def child_of(pid):
    """The only one apart from the PDF printer."""
    children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
    (child,) = (
        each for each in children if "printer_process" not in Path(f"/proc/{each}/cmdline").read_text()
    )
    return int(child)


def test_a_request_that_breaks_off_stores_nothing(live_server, people):
    file_initial(people.officer)
    body, token = b"action=store&description=Safe+to+drink+only+after+boiling", "t" * 32
    cookies = f"sessionid={signed_in(people.officer).session.session_key}; csrftoken={token}"

    def status_after(sent):
        client = HTTPConnection(urlsplit(live_server.url).netloc)
        headers = {"Cookie": cookies, "X-CSRFToken": token, "Content-Length": len(body)}
        headers["Content-Type"] = "application/x-www-form-urlencoded"
        client.request("POST", f"/incidents/{INCIDENT}/update/", sent, headers)
        client.sock.shutdown(socket.SHUT_WR)
        return client.getresponse().status

    assert (status_after(body[:-19]), Draft.objects.count()) == (408, 0)
    assert (status_after(body), Draft.objects.count()) == (302, 1)


def test_a_silent_connection_lets_its_thread_go(monkeypatch):
    monkeypatch.setattr(serve, "SILENT_SECONDS", 1)
    with serve.listen("127.0.0.1", 0) as listener, socket.create_connection(listener.getsockname()):
        accepted, _address = listener.accept()
        with accepted, pytest.raises(BlockingIOError):
            accepted.recv(1)


@pytest.mark.sqlite_only
def test_a_writer_gives_up_on_a_stuck_one_and_the_queue_moves_on(transactional_db, monkeypatch):
    if connection.vendor != "sqlite":
        pytest.skip("The queue is SQLite's.")
    monkeypatch.setitem(connection.settings_dict["OPTIONS"], "timeout", 0.2)
    with Path(f"{connection.settings_dict['NAME']}-queue").open("a") as stuck:
        fcntl.flock(stuck, fcntl.LOCK_EX)
        with pytest.raises(OperationalError, match="locked"), transaction.atomic():
            pass
    monkeypatch.setitem(connection.settings_dict["OPTIONS"], "timeout", 30)
    with transaction.atomic():
        assert not Report.objects.exists()


@pytest.mark.postgresql_only
def test_a_frozen_postgresql_gives_503_and_a_slow_one_is_waited_for(cluster, tmp_path):
    env = environment(tmp_path, DATABASE_URL=cluster.new_database())
    with serving(env, "--no-worker") as (_process, address, _printed):
        assert call(address, "unknown", "me/")[0] == 401
        with cluster.frozen():
            status, answer = call(address, "unknown", "me/")
            assert (status, "cannot be reached" in answer["detail"]) == (503, True)
            assert requests.get(f"{address}/healthz", timeout=60).status_code == 503
        wait_for(lambda: call(address, "unknown", "me/")[0] == 401)
    slow_query = 'from django.db import connection; connection.cursor().execute("SELECT pg_sleep(10)")'
    assert run(env, "shell", "-c", slow_query).returncode == 0


@pytest.mark.postgresql_only
def test_a_socket_may_be_given_as_libpq_takes_it(cluster, tmp_path):
    name = urlsplit(cluster.new_database()).path
    url = f"postgresql://cwa@{quote(str(cluster.folder), safe='')}{name}"
    assert "is ready" in run(environment(tmp_path, DATABASE_URL=url), "setup").stdout


@pytest.mark.postgresql_only
def test_the_health_check_fails_when_postgresql_cannot_store(transactional_db, client):
    with connection.cursor() as cursor:
        cursor.execute(
            "CREATE FUNCTION no_room() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE disk_full; END $$"
        )
        cursor.execute("CREATE TRIGGER no_room BEFORE INSERT ON cache EXECUTE FUNCTION no_room()")
    try:
        assert client.get("/healthz").json() == {"status": "disk full"}
    finally:
        connection.cursor().execute("DROP FUNCTION no_room CASCADE")
    assert client.get("/healthz").json() == {"status": "ok"}


@pytest.mark.parametrize("which", ["blank", "after-action"])
def test_every_pdf_that_fails_gives_503(people, monkeypatch, which):
    monkeypatch.setattr("incidents.sheet.engine._styles", None)
    exercise = plan_exercise(person=people.reviewer, document=shipped()["earthquake"], participants=["WPSG"])
    client = signed_in(people.officer if which == "blank" else people.reviewer)
    client.raise_request_exception = False
    response = client.get(
        "/incidents/blank/" if which == "blank" else reverse("exercises:report_pdf", args=[exercise.pk])
    )
    assert (response.status_code, "could not be made" in text_of(response)) == (503, True)
