import traceback
from urllib.parse import quote

import pytest
from django.core.exceptions import ImproperlyConfigured

from cwa_reports import environment

PASSWORDS = [
    "top#secret",
    "top/secret",
    "12/34",
    "top?secret",
    "t@p/s#c?r:t",
    "top[secret",
    "a+b c",
    "e@f?a=52",
    "a?b=c/d",
]


@pytest.mark.parametrize("password", PASSWORDS)
@pytest.mark.parametrize("written", [str, lambda text: quote(text, safe="")], ids=["plain", "encoded"])
def test_a_password_may_hold_any_character(password, written, tmp_path):
    database = environment.database(
        f"postgres://cwa:{written(password)}@db.example:6432/name?sslmode=require", tmp_path
    )
    assert [database[name] for name in ("USER", "PASSWORD", "HOST", "PORT", "NAME")] == [
        "cwa",
        password,
        "db.example",
        6432,
        "name",
    ]
    assert database["OPTIONS"]["sslmode"] == "require"
    mail = environment.email(f"smtp+tls://me@example.org:{written(password)}@mail.example:587")
    assert [mail[f"EMAIL_{name}"] for name in ("HOST_USER", "HOST_PASSWORD", "HOST", "PORT")] == [
        "me@example.org",
        password,
        "mail.example",
        587,
    ]


@pytest.mark.parametrize(
    ("url", "host", "name"),
    [
        ("postgres://cwa@%2Fvar%2Frun%2FPostgres/name", "/var/run/Postgres", "name"),
        ("postgres://cwa:pw@%2Ftmp:5433/name", "/tmp", "name"),
        ("postgres://cwa:pw@//var/run/postgresql/name", "/var/run/postgresql", "name"),
        ("postgres://cwa:pw@[::1]:5432/name", "::1", "name"),
        ("postgres://cwa:pw@one:1,two:2/name", "one,two", "name"),
        ("postgres://db:5432/name?user=cwa@example.org", "db", "name"),
        ("postgres://cwa:pw@db/name?sslrootcert=/home/a@b/ca.pem", "db", "name"),
        ("postgres://db:5432/name?sslrootcert=/home/a@b/ca.pem", "db", "name"),
        ("postgres://cwa@db:5432/name?password=p@ss&sslrootcert=/etc/ca.pem", "db", "name"),
        ("postgres://cwa:pw@db/odd@name", "db", "odd@name"),
    ],
)
def test_the_forms_that_libpq_takes(url, host, name, tmp_path):
    database = environment.database(url, tmp_path)
    assert (database["HOST"], database["NAME"]) == (host, name)


@pytest.mark.parametrize("rest", ["u:hidden/secret", "u:hidden#secret@host:port/name", "u:hidden/secret@"])
@pytest.mark.parametrize("scheme", ["postgres", "smtp"])
def test_a_url_that_cannot_be_read_is_not_quoted(scheme, rest, tmp_path):
    read = environment.email if scheme == "smtp" else lambda url: environment.database(url, tmp_path)
    with pytest.raises(ImproperlyConfigured, match="_URL cannot be read") as raised:
        read(f"{scheme}://{rest}")
    assert "hidden" not in "".join(traceback.format_exception(raised.value))
