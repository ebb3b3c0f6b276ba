"""The table of a Shapefile.

pyshp's own reader loses a number with a decimal comma, and cuts 7.5 to 7 if the field declares no
decimals. It also needs to be told the encoding.
"""

import codecs
import re
import struct
from pathlib import Path
from typing import Any

import numpy as np

from ...schema import Bools
from ...text.decoding import code_page
from .features import plain
from .files import beside, check_size, cut_short, expecting

# The header's language driver. 0x57, "ANSI", is left out: it is written whatever the text is.
_DRIVERS = {
    0x01: 437, 0x02: 850, 0x03: 1252, 0x13: 932, 0x1F: 852, 0x26: 866, 0x4D: 936, 0x4E: 949,
    0x4F: 950, 0x50: 874, 0x64: 852, 0x65: 866, 0x78: 950, 0x79: 949, 0x7A: 936, 0x7B: 932,
    0x7C: 874, 0x7D: 1255, 0x7E: 1256, 0xC8: 1250, 0xC9: 1251, 0xCA: 1254, 0xCB: 1253, 0xCC: 1257,
}  # fmt: skip


def read_table(path: Path) -> tuple[dict[str, list[Any]], Bools]:
    """Return the columns, and which rows are marked as deleted, (rows,)."""
    check_size(path)
    raw = path.read_bytes()
    with expecting(path, "a dBASE table"):
        count, start, width = struct.unpack_from("<4xIHH", raw)
        if len(raw) < start + count * width:
            raise cut_short(path)
        rows = np.frombuffer(raw, np.uint8, count * width, start).reshape(count, width)
        columns: list[tuple[bytes, bytes, list[bytes]]] = []
        offset = 1
        for at in range(32, start - 32, 32):
            if raw[at] == ord("\r"):
                break
            name, kind, size = struct.unpack_from("<11sc4xB", raw, at)
            if size and kind in b"CNFDL":
                cells = rows[:, offset : offset + size].copy().view(f"S{size}")[:, 0].tolist()
                columns.append((name.partition(b"\0")[0], kind, [c.strip(b" \0") for c in cells]))
            offset += size
        texts = {
            text for name, _, cells in columns for text in (name, *cells) if not text.isascii()
        }
        encoding = _encoding(path, raw[29], sorted(texts))
        fields = {
            name.decode(encoding, "replace").strip(): [
                _number(cell) if kind in b"NF" else plain(cell.decode(encoding, "replace"))
                for cell in cells
            ]
            for name, kind, cells in columns
        }
        return fields, rows[:, 0] == ord("*")


def _number(cell: bytes) -> float | None:
    try:
        return int(cell) if cell.isdigit() else plain(float(cell.replace(b",", b".")))
    except ValueError:
        return None


def _encoding(path: Path, driver: int, texts: list[bytes]) -> str:
    """Return the likeliest encoding of the texts that are not ASCII."""
    # Little else is valid as UTF-8, whatever a file says. A full field may end in half a letter.
    decoded = [text.decode("utf-8", "replace").removesuffix("\ufffd") for text in texts]
    if not any("\ufffd" in text for text in decoded) and not all(map(str.isascii, decoded)):
        return "utf-8"
    page = beside(path, ".cpg") or beside(path, ".cst")
    stated = (
        page.read_bytes()[:40].decode("ascii", "ignore").replace("\0", "").strip() if page else ""
    )
    stated = re.sub(r"^8859-?", "iso8859-", re.sub(r"(?i)^(ansi|oem)\s*", "", stated))
    for name in (f"cp{stated}" if stated.isdigit() else stated, f"cp{_DRIVERS.get(driver)}"):
        try:
            if codecs.lookup(name).name != "utf-8":
                b"a".decode(name)
                return name
        except (LookupError, ValueError):
            continue
    return code_page(b"\n".join(texts))
