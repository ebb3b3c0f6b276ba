"""From bytes to plain text, however it was saved."""

import codecs
import locale
import re
import sys
from contextlib import suppress

# UTF-32's marks begin with UTF-16's, so they come first.
_MARKS = {
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
}
_WESTERN = "cp1252"
_CODE_PAGES = [f"cp{number}" for number in (*range(1250, 1259), 874, 932, 936, 949, 950)]


def _latin(*alphabets: str) -> str:
    """Return a pattern for a word in one of these alphabets: if long, not all of it accented."""
    return f"(?=.*[A-Za-z]|..?$)(?i:{'|'.join(f'[a-z{letters}]+' for letters in alphabets)})"


# What a word looks like in each code page that can be told from the others. Libraries that guess
# need more to go on than a few names: they take "Señor" for Polish.
_WORDS = {
    _WESTERN: _latin("àâæçéèêëîïôœùûüÿ", "äåæéöøßü", "àáâãçèéêìíñòóôõùúüºª¿¡", "áæðéíóöúýþ"),
    "cp1250": _latin("ąćęłńóśźż", "áäčďéěíĺľňóôŕřšťúůýž", "áéíóöőúüű", "ćčđšž", "ăâîşţ"),
    "cp1254": _latin("âçğ\u0131îöşûü"),
    "cp1257": _latin("ąčęėįšųūž", "āčēģīķļņšūž"),
    "cp1251": "[\u0400-\u042f]+|[\u0400-\u042f]?[\u0430-\u045f]+",
    "cp932": "[\u3001-\u30ff\u4e00-\u9fff]+",
}
_WORD = re.compile("[A-Za-z\x80-\xa6\xa8-\xaa\xac-\xaf\xb1-\xba\xbc-\u1fff\u2020-\uffff]+")
_SIGN = re.compile(r".?m[²³]|.")
_SAMPLE = 20_000  # bytes

_STRAYS = {
    "\u00a0": " ",
    **dict.fromkeys("\ufeff\u200b\u2060", ""),
    # Blender's Text Editor opens a Western file as Latin-1, which has no dashes or quotes.
    **{chr(n): sign for n in range(0x80, 0xA0) if (sign := bytes([n]).decode(_WESTERN, "ignore"))},
}
_FENCED = re.compile(r"\s*```\w*(\s.*)```\s*", re.DOTALL)


def decode(raw: bytes) -> str | None:
    """Return the plain text in these bytes, or None if they are not text."""
    wide = [encoding for encoding, marks in _MARKS.items() if raw.startswith(marks)]
    if b"\0" in raw[:2]:
        wide.append("utf-16-be" if raw[0] == 0 else "utf-16-le")
    try:
        text = raw.decode(wide[0] if wide else "utf-8")
    except UnicodeDecodeError:
        if wide:
            return None
        raw = raw.removeprefix(codecs.BOM_UTF8)
        text = _decode_as(raw, code_page(raw))
    text = text.rstrip("\0\x1a")
    return None if "\0" in text else plain_text(text)


def plain_text(text: str) -> str:
    """Return the text with plain line ends and spaces, less what saving or pasting adds."""
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if not text.isascii():
        text = text.removeprefix("ÿþ")  # what the Text Editor makes of UTF-16's mark
        for stray, meant in _STRAYS.items():
            text = text.replace(stray, meant)
    return fenced[1] if (fenced := _FENCED.fullmatch(text)) else text


def misreadings(name: str) -> set[str]:
    """Return all that `decode` may make of this name, had it been saved in some code page."""
    found: set[str] = set()
    for saved_as in ("utf-8", *_CODE_PAGES):
        with suppress(UnicodeEncodeError):
            raw = name.encode(saved_as)
            found.update(plain_text(_decode_as(raw, page)) for page in (_own_page(), *_WORDS))
    return found


def _own_page() -> str:
    page = locale.getencoding() if sys.platform == "win32" else ""
    return page if page in _CODE_PAGES else _WESTERN


def _decode_as(raw: bytes, page: str) -> str:
    # Latin-1 loses no byte, and `plain_text` makes it Western.
    return raw.decode("latin-1" if page == _WESTERN else page, "replace")


def code_page(raw: bytes) -> str:
    """Return this system's code page, unless the words make sense only in another."""
    first = re.search(rb"[\x80-\xff]", raw)
    start = max(0, first.start() - 100) if first else 0
    sample = raw[start : start + _SAMPLE]
    sample = sample.rpartition(b"\n")[0] if len(sample) == _SAMPLE else sample
    for page in (_own_page(), *_WORDS):
        words = _WORD.findall(plain_text(_decode_as(sample, page)))
        telling = (word for word in words if not word.isascii() and not _SIGN.fullmatch(word))
        if all(re.fullmatch(_WORDS.get(page, "[^\ufffd]+"), word) for word in telling):
            return page
    return _own_page()
