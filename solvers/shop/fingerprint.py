"""A name for one version of all the source that a kernel can inline."""

import hashlib
import re
from functools import cache
from pathlib import Path

ROOT = Path(__file__).parents[2]
_IMPORT = re.compile(r"^(?:from ([\w.]+) )?import (\([^)]*\)|.*)", re.MULTILINE)


@cache
def fingerprint(file: Path, root: Path = ROOT) -> str:
    """A hash of the file, and of every file under `root` that it imports, directly or not."""
    found = {file}
    unread = [file]
    while unread:
        imported = _imported_files(unread.pop(), root) - found
        found |= imported
        unread += imported
    digest = hashlib.sha256()
    for path in sorted(found):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:16]


@cache
def _imported_files(file: Path, root: Path) -> frozenset[Path]:
    modules = set()
    for package, names in _IMPORT.findall(file.read_text(encoding="utf-8")):
        modules.add(package)
        modules.update(f"{package}.{name}" for name in re.findall(r"[\w.]+", names))
    places = [root.joinpath(*module.split(".")) for module in modules if module]
    candidates = [path for place in places for path in (place.with_suffix(".py"), place / "__init__.py")]
    return frozenset(path for path in candidates if path.is_file())
