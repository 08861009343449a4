"""The product's settings, cut off from the environment and pointed at a database of this pytest process's own."""

import os
import tempfile
import uuid
from pathlib import Path

for name in set(os.environ) - {"PETRISHOP_POSTGRES_BIN"}:
    if name.startswith("PETRISHOP_") or name == "DATABASE_URL":
        del os.environ[name]
os.environ.update(
    PETRISHOP_HOME=str(Path(tempfile.gettempdir(), f"petrishop-test-{uuid.uuid4().hex[:12]}")),
    PETRISHOP_SECRET_KEY="a-key-for-the-tests-alone-" + "0123456789" * 3,
    PETRISHOP_URL="http://localhost",
    PETRISHOP_SOLVER_THREADS="1",
    PETRISHOP_WARM_UP="false",
    PETRISHOP_LOG_FORMAT="text",
    PETRISHOP_LOG_LEVEL="warning",
)

from scheduler.config.settings import *  # noqa: E402, F403
from scheduler.config.settings import DATABASES  # noqa: E402

DATABASES["default"]["CONN_MAX_AGE"] = 0
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True  # Otherwise every test client lists all the static files.
