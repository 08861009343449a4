"""JSON documents as compressed bytes, which is how runs are stored and handed between processes."""

import zlib
from typing import Any

from pydantic_core import from_json, to_json


def pack(document: object) -> bytes:
    return zlib.compress(to_json(document), level=3)


def unpack(packed: bytes) -> Any:
    return from_json(zlib.decompress(packed))
