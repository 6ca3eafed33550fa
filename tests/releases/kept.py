"""What scripts/add-release has kept of each release."""

import gzip
import json
from pathlib import Path

import pytest

HERE = Path(__file__).parent
RELEASES = sorted(path.parent for path in HERE.glob("*/names.json.gz"))
FIRST_RELEASE = HERE / "c3910b1"
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


def read(release, name):
    return json.loads(gzip.decompress((release / f"{name}.json.gz").read_bytes()))


def unpack_database(release, data_dir):
    path = data_dir / "reports.sqlite3"
    path.write_bytes(gzip.decompress((release / "database.sqlite3.gz").read_bytes()))
    return path
