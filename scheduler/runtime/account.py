"""The account that runs the embedded PostgreSQL, which refuses to run as root."""

import os
import pwd
from typing import Any


def is_root() -> bool:
    return os.geteuid() == 0


def server_account() -> tuple[int, int]:
    """Its user and group ids."""
    if not is_root():
        return os.geteuid(), os.getegid()
    nobody = pwd.getpwnam("nobody")
    return nobody.pw_uid, nobody.pw_gid


def as_server_account() -> dict[str, Any]:
    """Arguments for `subprocess`. The caller's PG* and locale variables must not reach the server."""
    user, group = server_account()
    identity = {"user": user, "group": group, "extra_groups": []} if is_root() else {}
    return {"env": {"PATH": os.defpath, "LC_ALL": "C", "TZ": "UTC"}, **identity}
