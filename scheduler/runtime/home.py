"""The data folder: the embedded database and the generated secret key."""

import os
import secrets
from pathlib import Path

import platformdirs

from scheduler.runtime.errors import StartupError
from scheduler.runtime.locks import locked

NEW_KEY = "Make one with: python3 -c 'import secrets; print(secrets.token_urlsafe(50))'"
MISSING_KEY = f"PETRISHOP_SECRET_KEY is not set, and every host needs the same one. {NEW_KEY}"


def home_folder() -> Path:
    return Path(os.environ.get("PETRISHOP_HOME") or platformdirs.user_data_dir("petrishop")).expanduser().resolve()


def make_home(home: Path) -> None:
    try:
        home.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise StartupError(f"Cannot create {home}: {error.strerror}. Set PETRISHOP_HOME to another folder.") from error
    if not os.access(home, os.W_OK):
        raise StartupError(f"Cannot write to {home}. Run as its owner, or set PETRISHOP_HOME to another folder.")


def stored_secret_key(home: Path) -> str:
    """The key that signs sessions, made on first use."""
    try:
        make_home(home)
    except StartupError as error:
        if os.environ.get("DATABASE_URL"):  # Then the folder is needed for nothing else.
            raise StartupError(MISSING_KEY) from error
        raise
    path = home / "secret-key"
    with locked(path):
        if not path.read_text().strip():
            path.write_text(secrets.token_urlsafe(50))
        return path.read_text().strip()
