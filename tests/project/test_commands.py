import json
import os
import socket
import stat
import subprocess
import sys
import urllib.request
from pathlib import Path

import pytest
from django.core.management import CommandError, call_command

from accounts.models import Person
from coordination.totals import totals_of
from cwa_reports import __version__
from cwa_reports.demo import load_demo
from cwa_reports.last_address import last_address, remember_address
from exercises.evaluation import results
from exercises.models import Exercise
from incidents.models import IncidentAccess, Report
from situations.models import Handover, Situation
from tests.project.processes import environment, run, serving
from tests.support import DATA, INCIDENT, PASSWORD, example, wait_for


def text_at(address):
    return urllib.request.urlopen(address).read().decode()


@pytest.mark.parametrize("content", [None, b"", b"http://127.0.0.1:90", b"reports.example\n", b"\xff\n"])
def test_a_missing_or_damaged_last_address_gives_the_default(tmp_path, content):
    if content is not None:
        (tmp_path / "last-address").write_bytes(content)
    assert last_address(tmp_path) == "http://127.0.0.1:8000"
    remember_address(tmp_path, "http://[::1]:9000")
    assert last_address(tmp_path) == "http://[::1]:9000"


def test_the_last_address_never_switches_off_the_second_factor(tmp_path):
    remember_address(tmp_path, "http://127.0.0.1:9000")
    code = "from django.conf import settings; print(settings.CWA_ADDRESS, settings.CWA_REQUIRE_MFA)"
    printed = run(environment(tmp_path), "shell", "--verbosity=0", "--command", code).stdout
    assert printed == "http://127.0.0.1:9000 True\n"


def test_from_an_empty_folder_to_a_filed_report(tmp_path):
    env = environment(tmp_path / "data")
    del env["WEB_CONCURRENCY"]
    with serving(env) as (process, address, printed):
        assert "no accounts yet" in printed
        assert f"The data folder is {tmp_path / 'data'}\n" in printed
        assert json.load(urllib.request.urlopen(f"{address}/healthz")) == {"status": "ok"}
        assert "added: 5" in run(env, "import_organisations", DATA / "organisations.csv").stdout
        assert "no accounts yet" in text_at(f"{address}/accounts/login/")
        added = run(
            env, "add_user", "a@wpsg.example", "--organisation", "WPSG", "--role", "officer", "--name", "A"
        )
        assert added.stdout.split()[-1].startswith(f"{address}/accounts/password/reset/key/")
        assert "no accounts yet" not in text_at(f"{address}/accounts/login/")
        token = run(env, "add_token", "a@wpsg.example").stdout.strip()
        headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}
        request = urllib.request.Request(
            f"{address}/api/v1/incidents/", json.dumps(example("initial")).encode(), headers
        )
        assert json.load(urllib.request.urlopen(request))["id"] == f"{INCIDENT}-R"
        process.terminate()
        assert process.wait(60) == 0
        with pytest.raises(ProcessLookupError):
            os.killpg(process.pid, 0)
    private = [tmp_path / "data", tmp_path / "data/secret-key", tmp_path / "data/reports.sqlite3"]
    assert [stat.S_IMODE(path.stat().st_mode) & 0o077 for path in private] == [0, 0, 0]


def test_the_demo_holds_annex_b_and_an_earthquake_and_loads_once(lists):
    assert load_demo() == load_demo()
    annex_b = Report.objects.filter(incident=INCIDENT).order_by("number")
    assert [f"{report.created_at.astimezone(report.zone):%H:%M}" for report in annex_b] == [
        "15:25",
        "16:10",
        "21:00",
    ]
    seen = IncidentAccess.objects.filter(organisation="CIVP", exercise="")
    assert seen.count() == 66
    situation = Situation.objects.get(exercise="")
    assert (situation.incidents.count(), situation.reports.count(), Handover.objects.count()) == (37, 2, 1)
    assert totals_of(situation.incidents.all())["dead"]["total"] == 44
    assert set(seen.values_list("status", flat=True)) == {"open", "closed", "cancelled"}
    assert [result.outcome for result in results(Exercise.objects.get(state="stopped"))] == [
        "met",
        "met",
        "missed",
        *["met"] * 6,
        *["not_tested"] * 2,
    ]


@pytest.mark.parametrize(
    ("arguments", "settings", "message"),
    [
        (["add_token", "a@b.example"], {}, "run: cwa-reports setup"),
        (["import_organisations", "missing.csv"], {}, "Cannot read missing.csv"),
        (["setup"], {"DATABASE_URL": "mysql://db"}, "must start with postgres://"),
        (["setup"], {"CWA_DEBUG": "true", "CWA_SERVED_AT": "http://127.0.0.1:8000"}, "only for the demo"),
        (["setup"], {"CWA_BASE_URL": "reports.example"}, "must start with https://"),
    ],
)
def test_a_failing_command_says_why_in_a_line_or_two(tmp_path, arguments, settings, message):
    result = run(environment(tmp_path, **settings), *arguments)
    assert (result.returncode, result.stdout) == (1, "")
    assert message in result.stderr
    assert len(result.stderr.splitlines()) <= 2


def test_the_help_lists_our_own_commands_with_what_they_do(tmp_path):
    printed = run(environment(tmp_path), "--help").stdout
    assert "Sets up the database, then runs the web server" in printed
    assert "makemigrations" not in printed


def test_a_command_that_was_meant_for_the_demo_says_how_to_reach_it(tmp_path):
    (tmp_path / "demo").mkdir()
    assert "set CWA_DEMO=true" in run(environment(tmp_path), "add_token", "officer@wpsg.example").stderr


def test_a_taken_port_is_named(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        result = run(environment(tmp_path), "serve", "--port", str(taken.getsockname()[1]))
    assert result.returncode == 1
    assert "Try another --port" in result.stderr


def test_production_settings_pass_the_deployment_check(tmp_path):
    env = environment(tmp_path, CWA_BASE_URL="https://reports.example")
    assert "no issues" in run(env, "check", "--deploy", "--fail-level", "WARNING").stdout


@pytest.mark.parametrize(
    ("settings", "required"),
    [
        ({"CWA_SERVED_AT": "http://127.0.0.1:8000"}, False),
        ({"CWA_SERVED_AT": "http://0.0.0.0:8000"}, True),
        ({"CWA_SERVED_AT": "http://127.0.0.1:8000", "CWA_BASE_URL": "https://reports.example"}, True),
        ({"CWA_BASE_URL": "https://reports.example", "CWA_REQUIRE_MFA": "false"}, False),
        ({}, True),
    ],
)
def test_a_second_factor_is_required_unless_served_on_loopback_alone(tmp_path, settings, required):
    script = "from cwa_reports.settings import CWA_REQUIRE_MFA; print(CWA_REQUIRE_MFA)"
    assert (
        subprocess.check_output(
            [sys.executable, "-c", script], env=environment(tmp_path, **settings), text=True
        )
        == f"{required}\n"
    )


@pytest.mark.slow
def test_serve_imports_nothing_from_the_current_folder(tmp_path):
    for name in ("gunicorn", "cwa_reports", "django", "weasyprint", "pypdf", "accounts", "gunicorn.conf"):
        (tmp_path / f"{name}.py").write_text("open('was imported', 'w'); raise SystemExit(3)")
    env = environment("data")
    command = [Path(sys.executable).with_name("cwa-reports")]
    with serving(env, command=command, cwd=tmp_path) as (_process, address, _printed):
        wait_for(
            lambda: (
                (tmp_path / "was imported").exists()
                or run(environment(tmp_path / "data"), "status").returncode == 0
            )
        )
        assert not (tmp_path / "was imported").exists()
        assert json.load(urllib.request.urlopen(f"{address}/healthz", timeout=30)) == {"status": "ok"}
    assert not (tmp_path / "was imported").exists()


@pytest.mark.parametrize("argument", ["--version", "version", "serve --version"])
def test_the_version_is_our_own(tmp_path, argument):
    assert run(environment(tmp_path), *argument.split()).stdout == f"{__version__}\n"


def test_createsuperuser_makes_an_administrator(db, monkeypatch):
    def create(password):
        monkeypatch.setenv("DJANGO_SUPERUSER_PASSWORD", password)
        call_command("createsuperuser", "--noinput", "--email", "Root@ministry.example", verbosity=0)

    with pytest.raises(CommandError, match="too short"):
        create("short")
    create(PASSWORD)
    person = Person.objects.get(email="root@ministry.example")
    assert (person.is_admin, person.organisation, person.check_password(PASSWORD)) == (True, None, True)


@pytest.mark.parametrize(
    ("settings", "header"),
    [
        ({}, "max-age=31536000"),
        ({"CWA_HSTS_SUBDOMAINS": "true"}, "max-age=31536000; includeSubDomains"),
        ({"CWA_HSTS_PRELOAD": "true"}, "max-age=31536000; includeSubDomains; preload"),
    ],
)
def test_hsts_binds_other_hosts_only_when_asked(tmp_path, settings, header):
    env = environment(tmp_path, CWA_BASE_URL="https://reports.example", **settings)
    script = (
        "from django.test import Client; "
        "print(Client().get('/offline.js', secure=True, SERVER_NAME='reports.example')['Strict-Transport-Security'])"
    )
    assert run(env, "shell", "-v0", "-c", script).stdout.strip() == header
