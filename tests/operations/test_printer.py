"""`serve` makes every PDF in one process."""

import json
import os
import pickle
import select
import signal
import socket
import sys
import tempfile
import threading
import urllib.request
from contextlib import ExitStack
from pathlib import Path

import pytest
from django_tasks_db.models import DBTaskResult

from accounts.models import Token
from incidents.models import StoredPdf
from incidents.sheet import printer
from incidents.sheet.engine import Job
from incidents.sheet.pdf import report_pdf
from tests.project.processes import database_url, environment, serving
from tests.support import example, file_initial, wait_for


def processes_under(pid):
    found = [pid]
    for children in Path(f"/proc/{pid}").glob(f"task/{pid}/children"):
        for child in children.read_text().split():
            found += processes_under(int(child))
    return found


def with_pdf_engine(server):
    return [pid for pid in processes_under(server.pid) if "libpango" in Path(f"/proc/{pid}/maps").read_text()]


@pytest.mark.slow
@pytest.mark.sqlite_only
@pytest.mark.skipif(sys.platform != "linux", reason="It reads /proc.")
@pytest.mark.django_db(transaction=True)
def test_only_the_printer_loads_the_engine_and_a_killed_one_is_replaced(people, tmp_path):
    headers = {"Authorization": f"Bearer {Token.issue(people.officer)}", "Content-Type": "application/json"}

    def pdf_of_a_new_report():
        request = urllib.request.Request(
            f"{address}/api/v1/incidents/", json.dumps(example("initial")).encode(), headers
        )
        location = urllib.request.urlopen(request).headers["Location"]
        return urllib.request.urlopen(
            urllib.request.Request(f"{address}{location}pdf/", headers=headers)
        ).read()

    with serving(environment(tmp_path, DATABASE_URL=database_url())) as (server, address, _printed):
        assert pdf_of_a_new_report().startswith(b"%PDF")
        # A process whose job is cut off makes that PDF itself, and so loads the engine.
        wait_for(lambda: not DBTaskResult.objects.filter(finished_at=None).exists())
        (first,) = with_pdf_engine(server)
        assert "printer_process" in Path(f"/proc/{first}/cmdline").read_text()
        os.kill(first, signal.SIGKILL)
        wait_for(lambda: not Path(f"/proc/{first}").exists())
        assert pdf_of_a_new_report().startswith(b"%PDF")
        assert len(with_pdf_engine(server)) == 1
        server.terminate()
        assert server.wait(60) == 0


def test_a_process_that_cannot_reach_the_printer_makes_its_own_pdf(people, monkeypatch, tmp_path):
    monkeypatch.setenv(printer.ADDRESS_VARIABLE, str(tmp_path / "gone"))
    assert report_pdf(file_initial(people.officer)).startswith(b"%PDF")


@pytest.mark.parametrize("fault", ["hangs", "ends during the job"])
def test_a_process_makes_its_own_pdf_if_the_printer_does_not_answer(people, monkeypatch, caplog, fault):
    monkeypatch.setattr(printer, "PATIENCE_SECONDS", 0.5)
    with tempfile.TemporaryDirectory() as folder, socket.socket(socket.AF_UNIX) as listener:
        listener.bind(f"{folder}/printer")
        listener.listen()
        monkeypatch.setenv(printer.ADDRESS_VARIABLE, f"{folder}/printer")
        if fault == "ends during the job":
            threading.Thread(target=lambda: listener.accept()[0].close(), daemon=True).start()
        assert report_pdf(file_initial(people.officer)).startswith(b"%PDF")
    assert "The PDF printer did not answer" in caplog.text


@pytest.mark.parametrize(
    ("most_jobs", "most_megabytes", "jobs_done"), [(2, 100_000, 2), (200, 1, 1)], ids=["jobs", "size"]
)
def test_the_printer_ends_at_a_limit_and_the_next_one_takes_the_waiting_job(
    monkeypatch, most_jobs, most_megabytes, jobs_done
):
    monkeypatch.setattr(printer, "MOST_JOBS", most_jobs)
    monkeypatch.setattr(printer, "MOST_MEGABYTES", most_megabytes)
    job = pickle.dumps(Job("<title>Sheet</title><p>Text", (), None, only_if_one_page=False))
    with tempfile.TemporaryDirectory() as folder, ExitStack() as sockets:
        listener = sockets.enter_context(socket.socket(socket.AF_UNIX))
        listener.settimeout(5)
        listener.bind(f"{folder}/printer")
        listener.listen()
        askers = [sockets.enter_context(socket.socket(socket.AF_UNIX)) for _asker in range(jobs_done * 2)]
        for asker in askers:
            asker.connect(f"{folder}/printer")
            asker.sendall(job)

        printer.answer_jobs(listener)
        answered, _, _ = select.select(askers, [], [], 0)
        assert answered == askers[:jobs_done]

        printer.answer_jobs(listener)
        for asker in askers:
            with asker.makefile("rb") as stream:
                assert pickle.load(stream).startswith(b"%PDF")


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="It reads /proc.")
@pytest.mark.django_db(transaction=True)
def test_a_killed_worker_is_replaced(people, tmp_path):
    def worker_of(server):
        children = Path(f"/proc/{server.pid}/task/{server.pid}/children").read_text().split()
        (pid,) = (
            int(each)
            for each in children
            if processes_under(each) == [each] and int(each) not in with_pdf_engine(server)
        )
        return pid

    with serving(environment(tmp_path, DATABASE_URL=database_url())) as (server, address, _printed):
        urllib.request.urlopen(f"{address}/healthz")
        file_initial(people.officer)
        wait_for(StoredPdf.objects.exists)
        os.kill(worker_of(server), signal.SIGKILL)
        file_initial(people.officer)
        wait_for(lambda: StoredPdf.objects.count() == 2)
