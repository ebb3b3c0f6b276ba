"""JSON with arrays and bytes in it, as bytes. Never pickle: a file may come from a stranger.

The layout is the length of the JSON (8 bytes, little-endian), the JSON, then the arrays' bytes.
"""

import json
import math
import zlib
from typing import Any

import numpy as np

_ALIGNMENT = 8
_ARRAY, _BYTES = "$array", "$bytes"
_TYPES = ("|b1", "|i1", "|u1", "<i2", "<u2", "<i4", "<u4", "<i8", "<u8", "<f4", "<f8")
LARGEST = 10**9  # bytes that a stored value may unpack to
_LARGEST_JSON = _PIECE = 2**25


def pack(value: Any) -> bytes:
    chunks: list[bytes] = []
    size = 0

    def set_aside(array: Any) -> Any:
        nonlocal size
        key = _BYTES if isinstance(array, bytes) else _ARRAY
        array = np.frombuffer(array, np.uint8) if key == _BYTES else array
        place = {key: [array.dtype.str, array.shape, size]}
        chunks.extend([array.tobytes(), bytes(-array.nbytes % _ALIGNMENT)])
        size += array.nbytes + len(chunks[-1])
        return place

    header = json.dumps(value, default=set_aside).encode()
    header += b" " * (-len(header) % _ALIGNMENT)
    return b"".join([len(header).to_bytes(8, "little"), header, *chunks])


def unpack(packed: bytes | bytearray) -> Any:
    """Return the value, with arrays that are views of one buffer. Damage raises ValueError."""
    buffer = packed if isinstance(packed, bytearray) else bytearray(packed)
    start, size = 8 + int.from_bytes(buffer[:8], "little"), 0

    def fetch(entry: dict[str, Any]) -> Any:
        nonlocal size
        # A mesh may be named like one of our keys, but its value is then no list.
        if isinstance(entry.get(_BYTES), list):
            return fetch({_ARRAY: entry[_BYTES]}).tobytes()
        if not isinstance(entry.get(_ARRAY), list):
            return entry
        kind, shape, offset = entry[_ARRAY]
        if kind not in _TYPES:
            raise ValueError(f"an array of type {kind}")
        if not all(type(n) is int and 0 <= n <= LARGEST for n in shape) or len(shape) > 8:
            raise ValueError("an array has no shape")
        array = np.frombuffer(buffer, kind, math.prod(shape), start + offset).reshape(shape)
        # Arrays that shared their bytes could make a small file any size.
        size += array.nbytes
        if offset < 0 or (start + offset) % _ALIGNMENT or size > len(buffer):
            raise ValueError("an array is out of place")
        return array

    return json.loads(buffer[8:start], object_hook=fetch)


def compress(value: Any, level: int = 1) -> bytes:
    return zlib.compress(pack(value), level)


def expand(compressed: bytes) -> Any:
    """Return the value, checking its size first, since a megabyte can unpack to a gigabyte."""
    reader = zlib.decompressobj()
    first = reader.decompress(compressed, _PIECE)
    if int.from_bytes(first[:8], "little") > _LARGEST_JSON:
        raise ValueError("a part of it is too large")
    if reader.eof:
        return unpack(first)
    size = len(first)
    while not reader.eof and (piece := reader.decompress(reader.unconsumed_tail, _PIECE)):
        if (size := size + len(piece)) > LARGEST:
            raise ValueError(f"a part of it unpacks to over {LARGEST / 1e9:g} GB")
    return unpack(zlib.decompress(compressed, bufsize=size))
