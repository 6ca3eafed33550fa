import re
import subprocess
import sys
import sysconfig
import tomllib
import urllib.request
import venv
from importlib.metadata import version
from urllib.parse import urlencode

import pytest
import yaml
from packaging.requirements import Requirement

from tests.project.processes import COMMAND, environment, run, serving
from tests.servers import free_port
from tests.support import ROOT, wait_for


@pytest.mark.slow
def test_the_wheel_serves_the_demo_outside_the_checkout_and_leaves_real_data_alone(tmp_path):
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True
    )
    venv.create(tmp_path / "venv", symlinks=True)
    install = ["install", "--quiet", "--no-deps", "--no-index", *tmp_path.glob("*.whl")]
    subprocess.run(
        [sys.executable, "-m", "pip", "--python", tmp_path / "venv/bin/python", *install], check=True
    )
    # Lends it the dependencies. The link to the checkout is itself a .pth file there, which this does not follow.
    next(tmp_path.glob("venv/lib/*/site-packages")).joinpath("lent.pth").write_text(
        sysconfig.get_path("purelib")
    )
    command = [tmp_path / "venv/bin/cwa-reports"]
    data = tmp_path / "data"
    env = environment(data, PYTHONPATH="", DATABASE_URL=f"sqlite:///{data}/real.sqlite3")
    with serving(env, "--demo", command=command, cwd=tmp_path) as (_process, address, printed):
        sign_ins = re.findall(r"^  (\w+) +(\S+@\S+) +(\S+)$", printed, re.MULTILINE)
        assert [role for role, *_ in sign_ins] == ["officer", "reviewer", "viewer", "administrator"]
        for _role, email, password in sign_ins:
            assert "Sign out" in page_after_signing_in(address, email, password)
        page = urllib.request.urlopen(f"{address}/accounts/login/").read().decode()
        in_greek = urllib.request.Request(f"{address}/accounts/login/", headers={"Accept-Language": "el"})
        assert "κρίσιμ" in urllib.request.urlopen(in_greek).read().decode()
        files = re.findall(r'(?:href|src)="(/static/\S+)"', page)
        assert len(files) > 3
        assert all(urllib.request.urlopen(address + file).read() for file in files)
        stylesheet = next(file for file in files if file.endswith(".css"))
        assert "max-age=31536000" in urllib.request.urlopen(address + stylesheet).headers["Cache-Control"]
    assert [path.name for path in data.iterdir()] == ["demo"]


def page_after_signing_in(address, email, password):
    browser = urllib.request.build_opener(urllib.request.HTTPCookieProcessor())
    page = browser.open(f"{address}/accounts/login/").read().decode()
    token = re.search(r'name="csrfmiddlewaretoken" value="(\w+)"', page)[1]
    form = urlencode({"login": email, "password": password, "csrfmiddlewaretoken": token})
    return browser.open(f"{address}/accounts/login/", form.encode()).read().decode()


@pytest.mark.postgresql_only
def test_the_commands_and_settings_of_the_compose_file_work(cluster, tmp_path):
    services = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
    web, worker = services["web"], services["worker"]
    given = {
        "POSTGRES_PASSWORD": "p@ss/word",
        "CWA_SECRET_KEY": "k" * 50,
        "CWA_BASE_URL": "https://reports.example",
    }
    secrets = [services["database"]["environment"]["POSTGRES_PASSWORD"], *web["environment"].values()]
    assert sum(":?" in value for value in secrets) == 4
    settings = {
        name: re.sub(r"\$\{(\w+):\?.*\}", lambda found: given[found[1]], value)
        for name, value in web["environment"].items()
    }
    env = environment(tmp_path, **settings | {"DATABASE_URL": cluster.new_database()})
    port = free_port()
    # The same command, but on loopback.
    with serving(env, *web["command"][1:], "--host", "127.0.0.1", "--port", str(port)) as (process, _, _):
        _cmd, _python, flag, script = web["healthcheck"]["test"]
        subprocess.run([sys.executable, flag, script.replace("8000", str(port))], check=True)
        check = worker["healthcheck"]["test"][2:]
        assert run(env, *check).returncode == 1
        with subprocess.Popen([*COMMAND, *worker["command"]], env=env) as background:
            try:
                wait_for(lambda: run(env, *check).returncode == 0)
            finally:
                background.terminate()
        process.terminate()
        assert (process.wait(60), background.returncode) == (0, 0)


def test_the_declared_versions_are_those_that_work():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    allowed = {each.name: each.specifier for each in map(Requirement, project["dependencies"])}
    assert "65.20" not in allowed["django-allauth"]
    assert "28.0" not in allowed["gunicorn"]
    assert [name for name, versions in allowed.items() if version(name) not in versions] == []
