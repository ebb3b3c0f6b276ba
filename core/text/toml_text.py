"""TOML as people type it: slips with one meaning are mended, and the others are explained."""

import re
import tomllib
import unicodedata
from collections.abc import Collection, Iterator
from typing import Any

from .. import limits
from ..errors import UserError, clipped
from .decoding import plain_text
from .numerals import DOTTED_THOUSANDS, USE_POINTS

# A string that is never closed is still one token, or the search for its end would be repeated.
_TOKEN = re.compile(
    r'''(?P<kept>\#[^\n]*|"""[^\\]*?(?:\\.[^\\]*?)*?(?:"{3,5}|\\?\Z)|\'\'\'.*?(?:'{3,5}|\Z))
    |(?P<string>"[^"\\\n]*(?:\\[^\n][^"\\\n]*)*"?|'[^'\n]*'?)
    |(?P<curly>[\u201c-\u201e][^\u201c\u201d"\n]*[\u201c\u201d"]?)
    |(?P<bare>[\w.:/+\u2212\u2013-]+)
    |(?P<space>[^\S\n]+)
    |.''',
    re.VERBOSE | re.DOTALL,
)
# Values that TOML would refuse or misread. In quotes, they are read or refused by their key.
_BETTER_QUOTED = re.compile(
    rf"""(?!true$|false$|[+-]?(?:nan|inf)$)(?i:true|false|[+-]?(?:nan|inf|infinity))
    |(?!\d{{4}}-\d\d-\d\d$)\d+([-/.])\d+\1\d+
    |[+-]?(?:\.\d+|\d+:\d\d|\d.{{300,}})
    |{DOTTED_THOUSANDS.pattern}""",
    re.VERBOSE,
)
_MEANT_ESCAPE = re.compile(r'\\[\\"]|\\u[0-9a-fA-F]{4}|\\U[0-9a-fA-F]{8}')
_LONGEST_NAME = 1000  # composing accents is slow on long runs of them
# Patterns in tomllib's complaint followed by the line, and what to do about each.
_CURES = (
    (r"=\s*-?\d+,\d|\d,0\d|\d,\d+\s*;", f"{USE_POINTS}, and with no comma between thousands"),
    (r"^(Unescaped|Invalid hex|Escaped char)", "put text that has a backslash in 'single quotes'"),
    (r"^(Cannot overwrite|Cannot declare|Duplicate)", "it is given twice, so keep one"),
    (r"^Invalid value.*[=\[,]\s*[^\W\d]", 'put text in "quotes"'),
    (r"^(Invalid initial|Unclosed inline).*\{", "write { a = 1, b = 2 } on one line, as here"),
    (r"^Expected newline.*=\s*[\d.]+\s*[^\d\s#]", "write a number with no unit"),
)
_NUMBER_LIST = re.compile(r"^[^#=\n]*=\s*\[([-\d\s,]+)\]", re.MULTILINE)


def parse_toml(text: str, path_keys: Collection[str] = ()) -> dict[str, Any]:
    """Parse TOML, in which values of `path_keys` may have Windows' single backslashes."""
    limits.TEXT_SIZE.check("it", len(text) / limits.MEGABYTE)
    text = plain_text(text)
    try:
        return tomllib.loads("".join(_mended(text, path_keys)))
    except tomllib.TOMLDecodeError as error:
        raise UserError(_explained(str(error), text)) from error


def refuse_decimal_commas(text: str) -> None:
    """Refuse the likes of [24,5, 32,6], for lists whose length cannot show the slip."""
    for listed in _NUMBER_LIST.finditer(text):
        words = re.split(r",\s+", listed[1].strip())
        if len(words) > 1 and any(re.fullmatch(r"-?\d+,\d+", word) for word in words):
            line = text.count("\n", 0, listed.start(1)) + 1
            raise UserError(
                f"line {line}: [{clipped(listed[1])}] is ambiguous: {USE_POINTS}, "
                "and a space after each comma between them."
            )


def _mended(text: str, path_keys: Collection[str]) -> Iterator[str]:
    last_word, is_value, is_path, depth, dots = "", False, False, 0, 0
    for token in _TOKEN.finditer(text):
        kind, word = token.lastgroup, token[0]
        if kind == "space":
            word = " "
        elif kind == "bare":
            word = _as_value(word) if is_value else _as_key(word, is_heading=depth > 0)
            last_word, dots = word, dots + word.count(".")
        elif kind in ("string", "curly"):
            word = '"' + word[1:].rstrip('\u201c\u201d"') + '"' if kind == "curly" else word
            word = _as_path(word) if is_path else word
            word = unicodedata.normalize("NFC", word) if len(word) < _LONGEST_NAME else word
            last_word = word[1:-1]
        elif kind is None:
            depth, dots = depth + (word in "[{") - (word in "]}"), 0
            if word == "=":
                is_value, is_path = True, last_word.rpartition(".")[2].lower() in path_keys
            elif word == "\n" and not depth:
                is_value = is_path = False
        if max(depth, dots) > limits.NESTING.most:
            line = text.count("\n", 0, token.start()) + 1
            raise UserError(limits.NESTING.passed_by(f"line {line}"))
        yield word


def _as_key(word: str, is_heading: bool) -> str:
    """Put tables' names in lower case, so that [Site] and [site.sun_path] are parts of one."""
    tables, dot, key = word.rpartition(".")
    return tables.lower() + dot + (key.lower() if is_heading else key)


def _as_value(word: str) -> str:
    word = word.replace("\u2212", "-").replace("\u2013", "-")
    return f'"{word}"' if _BETTER_QUOTED.fullmatch(word) else word


def _as_path(quoted: str) -> str:
    """Escape a path's backslashes, or TOML would find a tab in "site\\trees.obj"."""
    if quoted[0] == '"' and "\\" in _MEANT_ESCAPE.sub("", quoted):
        quoted = quoted.replace("\\", "\\\\")
    return quoted[0] + quoted[1:-1].strip() + quoted[1:][-1:]


def _explained(complaint: str, text: str) -> str:
    fault, _, place = complaint.rpartition(" (at ")
    lines = text.rstrip().split("\n")
    found = re.match(r"line (\d+)", place)
    number = min(int(found[1]), len(lines)) if found else len(lines)
    line = lines[number - 1].strip()
    evidence = f"{clipped(fault)} {line[:300]}"
    cure = next((cure for pattern, cure in _CURES if re.search(pattern, evidence)), "")
    cure = cure or clipped(fault[:1].lower() + fault[1:], 100)
    return f"it is not valid TOML at line {number} ({clipped(line)}): {cure}."
