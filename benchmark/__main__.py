"""Run this through scripts/benchmark, which makes the databases and installs the earlier commit."""

import argparse
import sys
from pathlib import Path

from benchmark.installation import Installation
from benchmark.running import PARTS, USUAL_PARTS, run

parser = argparse.ArgumentParser(prog="scripts/benchmark")
parser.add_argument("incidents", type=int)
parser.add_argument("--data", type=Path, required=True, help="a folder; data that it already holds is used")
parser.add_argument("--database", default="", help="the URL of a PostgreSQL database")
parser.add_argument("--beside", type=Path, help="a checkout of an earlier commit, with its .venv")
parser.add_argument("--beside-database", default="")
parser.add_argument("--parts", default=",".join(USUAL_PARTS), help=f"any of {','.join(PARTS)}")
options = parser.parse_args()
parts = options.parts.split(",")
if options.incidents < 1000:
    parser.error("Give 1000 incidents or more.")
if not set(parts) <= set(PARTS):
    parser.error(f"The parts are: {', '.join(PARTS)}.")

installations = [
    Installation("present", Path.cwd(), sys.executable, options.data / "present", options.database)
]
if options.beside:
    python = str(options.beside / ".venv" / "bin" / "python")
    name = options.beside.name
    installations.append(
        Installation(name, options.beside, python, options.data / name, options.beside_database)
    )
run(installations, options.incidents, parts)
