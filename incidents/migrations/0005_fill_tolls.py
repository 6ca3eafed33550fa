"""Fills the new columns. The rules are written out here, because the code's own may change later."""

from typing import Any

from django.db import migrations

BATCH = 2000
PRIORITIES = ["extremely_critical", "critical", "standard", "not_assessed", "minor", "none"]
SEVERITIES = ["extreme", "severe", "unknown", "moderate", "minor"]
TIERS = {"extreme": 0, "extremely_critical": 0, "severe": 1, "critical": 1, "unknown": 2, "moderate": 2}
COPIED = ("incident_type", "urgency", "users_affected")
FILLED = (*COPIED, "other_countries", "dead", "hurt", "in_need_of_rescue", "missing", "evacuated", "gravity")


def fill_tolls(apps: Any, schema_editor: Any) -> None:
    rows = apps.get_model("incidents", "IncidentAccess").objects.order_by("pk")
    reported = [f"described_by__{name}" for name in (*COPIED, "human_losses", "affected_countries")]
    rows = rows.values("pk", "status", "still_shared", "severity", "priority", "country", *reported)
    columns = ", ".join(f'"{name}" = %s' for name in FILLED)
    statement = f"UPDATE incidents_incidentaccess SET {columns} WHERE id = %s"  # noqa: S608
    last = 0
    while batch := list(rows.filter(pk__gt=last)[:BATCH]):
        with schema_editor.connection.cursor() as cursor:
            cursor.executemany(statement, [[*_values(row), row["pk"]] for row in batch])
        last = batch[-1]["pk"]


def _values(row: dict[str, Any]) -> list[Any]:
    values = {name: row[f"described_by__{name}"] for name in COPIED}
    countries = row["described_by__affected_countries"] or []
    values["other_countries"] = " ".join(code for code in countries if code != row["country"])
    counts = row["described_by__human_losses"] or {}
    triaged = [counts[name] for name in ("p1", "p2", "p3") if name in counts]
    values["dead"] = _largest(counts.get("fatalities"), counts.get("dead"))
    values["hurt"] = _largest(
        counts.get("injured"), counts.get("hospitalized"), sum(triaged) if triaged else None
    )
    values |= {name: counts.get(name) for name in ("in_need_of_rescue", "missing", "evacuated")}
    values["gravity"] = _gravity(row | values)
    return [values[name] for name in FILLED]


def _largest(*counts: int | None) -> int | None:
    return max((count for count in counts if count is not None), default=None)


def _gravity(row: dict[str, Any]) -> int:
    is_true, is_open = row["incident_type"] == "true_incident", row["status"] == "open"
    severity, priority = row["severity"], row["priority"]
    if is_true and is_open and priority == "not_assessed" and severity not in ("minor", "moderate"):
        priority = "critical"
    lives = hurt = 0
    if is_true:
        lives = (row["dead"] or 0) + (row["in_need_of_rescue"] or 0) + (row["missing"] or 0)
        hurt = row["hurt"] or 0
    tier = min(TIERS.get(severity, 3), TIERS.get(priority, 3), 1 if lives else 3) + (0 if is_true else 1)
    digits = f"{tier}{SEVERITIES.index(severity)}{0 if lives else 1}{PRIORITIES.index(priority)}"
    digits += f"{9999 - min(lives, 9999):04}{9999 - min(hurt, 9999):04}"
    return int(digits) + (0 if is_open and row["still_shared"] else 10**12)


class Migration(migrations.Migration):
    dependencies = [("incidents", "0004_tolls_and_assessments")]
    operations = [migrations.RunPython(fill_tolls, migrations.RunPython.noop)]
