"""Run it through scripts/benchmark, which gives it a database to fill."""

import argparse
import os

import django

parser = argparse.ArgumentParser()
parser.add_argument("incidents", type=int)
incidents = parser.parse_args().incidents
if incidents < 1000 or not os.environ.get("CWA_DATA_DIR"):
    parser.error("Use scripts/benchmark, with 1000 incidents or more.")
os.environ.update(DJANGO_SETTINGS_MODULE="cwa_reports.settings", CWA_REQUIRE_MFA="false")
django.setup()

from benchmark.measuring import run  # noqa: E402

run(incidents)
