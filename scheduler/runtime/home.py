"""The data folder: the embedded database, the generated secret key and compiled kernels."""

import os
import secrets
from pathlib import Path

import platformdirs

from scheduler.runtime.errors import StartupError
from scheduler.runtime.locks import locked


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
    make_home(home)
    path = home / "secret-key"
    with locked(path):
        if not path.read_text().strip():
            path.write_text(secrets.token_urlsafe(50))
        return path.read_text().strip()
