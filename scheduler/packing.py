"""JSON documents as compressed bytes, which is how runs are stored and handed between processes."""

import zlib
from collections.abc import Iterable, Sequence
from itertools import accumulate, chain, pairwise
from typing import Any

from pydantic_core import from_json, to_json


def pack(document: object) -> bytes:
    return zlib.compress(to_json(document), level=3)


def unpack(packed: bytes) -> Any:
    return from_json(zlib.decompress(packed))


def pack_spans(spans: Iterable[Sequence[int]]) -> bytes:
    """Each edge as its distance from the one before. Those repeat from week to week, so a year takes 100 bytes."""
    return pack([later - earlier for earlier, later in pairwise(chain([0], *spans))])


def unpack_spans(packed: bytes) -> list[list[int]]:
    edges = accumulate(unpack(packed))
    return [[start, end] for start, end in zip(edges, edges, strict=True)]
