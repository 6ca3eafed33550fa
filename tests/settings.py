import atexit
import os
import shutil
import tempfile

# Set before the real settings load, so that no test can touch anyone's data.
os.environ["CWA_DATA_DIR"] = tempfile.mkdtemp(prefix="cwa-tests-")
atexit.register(shutil.rmtree, os.environ["CWA_DATA_DIR"], ignore_errors=True)
# Playwright runs an event loop in the tests' thread.
os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "true"

from cwa_reports.settings import *  # noqa: E402, F403
from cwa_reports.settings import CWA_DATA_DIR, DATABASES  # noqa: E402

CWA_REQUIRE_MFA = False
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
# Looks files up on demand, instead of listing them all for every test client.
WHITENOISE_AUTOREFRESH = True
if "sqlite" in DATABASES["default"]["ENGINE"]:
    # A file, as in production: threads lock an in-memory database differently.
    DATABASES["default"]["TEST"] = {"NAME": str(CWA_DATA_DIR / "test.sqlite3")}
