import copy
import gc
import ipaddress
import shutil
import tempfile
from pathlib import Path
from types import SimpleNamespace

import pytest
from django.contrib.auth.hashers import make_password
from django.contrib.contenttypes.management import create_contenttypes
from django.core.cache import caches
from django.core.management.commands import flush
from django.db import connection
from django.db.models.signals import post_migrate
from django.utils import translation
from hypothesis import settings

from accounts.models import AuditEntry, Organisation, Person
from administration.lists.formats import import_list
from administration.lists.organisations import ORGANISATIONS
from coordination.models import Ladder
from cwa_reports.garbage import collect_less_often
from exchange.models import Webhook
from tests.cluster import Cluster
from tests.servers import MailServer, Receiver
from tests.support import DATA, PASSWORD
from vocabularies.loading import load_lists
from vocabularies.models import Sector

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=120, database=None)
settings.load_profile("seeded")

PEOPLE = {
    "officer": ("WPSG", "officer", "Head of technical department"),
    "colleague": ("WPSG", "officer", "Night shift engineer"),
    "viewer": ("WPSG", "viewer", "Press office"),
    "reviewer": ("CIVP", "reviewer", "Duty officer"),
    "watcher": ("CIVP", "viewer", "Situation room"),
    "fire": ("FIRE", "reviewer", "Fire control"),
    "outsider": ("NCIP", "reviewer", "National desk"),
    "rail": ("RAIL", "officer", "Rail controller"),
}


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if item.path.parent.name == "browser" and not item.get_closest_marker("everyday"):
            item.add_marker("slow")
        fixtures = {"db", "transactional_db", "live_server"} & set(item.fixturenames)
        uses_database = fixtures or item.get_closest_marker("django_db")
        # Its second run would be the same as its first.
        if not uses_database and not item.get_closest_marker("postgresql_only"):
            item.add_marker("sqlite_only")


def pytest_collection_finish():
    """As the server does: what is loaded by now stays, and the garbage collector need not walk through it."""
    gc.freeze()
    collect_less_often()


@pytest.fixture(scope="session", autouse=True)
def flush_past_triggers():
    """Emptying the database between tests is what the triggers forbid. Flushing puts them back."""
    handle = flush.Command.handle

    def without_triggers(self, **options):
        with connection.cursor() as cursor:
            if connection.vendor == "sqlite":
                for (name,) in cursor.execute(
                    "SELECT name FROM sqlite_master WHERE type = 'trigger'"
                ).fetchall():
                    cursor.execute(f"DROP TRIGGER {name}")
            else:
                cursor.execute("DROP FUNCTION IF EXISTS refuse_change CASCADE")
            cursor.execute("DELETE FROM cache")
        return handle(self, **options)

    # Nothing uses permissions, and making them anew takes most of a flush's time.
    post_migrate.disconnect(dispatch_uid="django.contrib.auth.management.create_permissions")
    post_migrate.disconnect(create_contenttypes)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(flush.Command, "handle", without_triggers)
        yield


@pytest.fixture(scope="session")
def django_db_setup(django_db_setup, django_db_blocker):
    with django_db_blocker.unblock():
        load_lists()


@pytest.fixture(autouse=True)
def no_parser_fails_quietly(caplog):
    yield
    assert [
        record.message for record in caplog.get_records("call") if record.name == "incidents.validation"
    ] == []


@pytest.fixture(autouse=True)
def fresh_process_memory():
    caches["process"].clear()
    caches["rows"].clear()
    caches["views"].clear()
    # The test client leaves its last request's language active.
    translation.activate("en")


@pytest.fixture
def lists(db):
    if not Sector.objects.exists():
        load_lists()


_imported_rows = {}


def add_organisations():
    """The first call imports the file. Later calls store the same rows directly, which is much faster."""
    is_empty = not Organisation.objects.exists() and not AuditEntry.objects.exists()
    if is_empty and _imported_rows:
        for model, rows in _imported_rows.items():
            model.objects.bulk_create(model(**row) for row in copy.deepcopy(rows))
        return
    import_list(ORGANISATIONS, (DATA / "organisations.csv").read_bytes())
    if not is_empty:
        return
    links = Organisation.competent_authorities.through.objects.order_by("pk")
    entries = AuditEntry.objects.order_by("pk")
    entry_fields = [field.attname for field in AuditEntry._meta.fields if field.name not in ("id", "at")]
    _imported_rows[Organisation] = list(Organisation.objects.order_by().values())
    _imported_rows[links.model] = list(links.values("from_organisation_id", "to_organisation_id"))
    _imported_rows[AuditEntry] = list(entries.values(*entry_fields))


@pytest.fixture
def people(lists):
    """Five organisations with their people. CIVP is the competent authority of WPSG and RAIL."""
    add_organisations()
    password = make_password(PASSWORD)
    added = {
        key: Person(
            email=f"{key}@{code.lower()}.example",
            name=name,
            organisation_id=code,
            role=role,
            password=password,
        )
        for key, (code, role, name) in PEOPLE.items()
    }
    added["admin"] = Person(email="admin@ministry.example", name="Admin", is_admin=True, password=password)
    Person.objects.bulk_create(added.values())
    return SimpleNamespace(**added)


@pytest.fixture
def receiver():
    with Receiver() as server:
        yield server


@pytest.fixture
def smtp(settings):
    with MailServer() as server:
        settings.CWA_EMAIL_IS_SET_UP = True
        settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
        settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", server.port
        yield server


@pytest.fixture
def no_receipts(people):
    """For tests that count the other messages."""
    Ladder.objects.create(organisation_id="WPSG", receipts=False)


@pytest.fixture
def webhook(people, receiver, settings):
    """CIVP's, on the receiver."""
    settings.CWA_WEBHOOK_NETWORKS = [ipaddress.ip_network("127.0.0.1")]
    return Webhook.objects.create(organisation_id="CIVP", url=f"{receiver.address}/hook?key=1")


@pytest.fixture
def cluster():
    if not shutil.which("initdb"):
        pytest.skip("PostgreSQL's programs are not on the PATH. scripts/test --all puts them there.")
    with tempfile.TemporaryDirectory() as folder:
        server = Cluster(Path(folder))
        server.start()
        yield server
        server.stop()
