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
    """The arrays are views of one writable buffer. Raises ValueError on damaged bytes."""
    buffer = packed if isinstance(packed, bytearray) else bytearray(packed)
    start = 8 + int.from_bytes(buffer[:8], "little")

    def fetch(entry: dict[str, Any]) -> Any:
        # A mesh may be named like one of our keys, but its value is then no list.
        if isinstance(entry.get(_BYTES), list):
            return fetch({_ARRAY: entry[_BYTES]}).tobytes()
        if not isinstance(entry.get(_ARRAY), list):
            return entry
        kind, shape, offset = entry[_ARRAY]
        if np.dtype(kind).kind not in "biuf":
            raise ValueError(f"an array of type {kind}")
        return np.frombuffer(buffer, kind, math.prod(shape), start + offset).reshape(shape)

    return json.loads(buffer[8:start], object_hook=fetch)


def compress(value: Any, level: int = 1) -> bytes:
    return zlib.compress(pack(value), level)


def expand(compressed: bytes) -> Any:
    """zlib's checksum catches damage."""
    return unpack(zlib.decompress(compressed))
