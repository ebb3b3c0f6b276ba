"""What saving and typing do to a text, harmlessly or not."""

import re

ENCODINGS = ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
_DEBRIS = (
    *"[]{}()\"'\\/,;.=#-+<>@:|\n\t\0\ufeff\u0131\u0663²é\u201c",
    *("nan", "inf", "-1", "0", "1e999", "1e-999", "9" * 5000, "0x" + "f" * 5000, "1,5", "true"),
    *("[]", "{}", "[[]]", '""', '"""', "[nan]", "2027-03-21", "12:00:00", '"\\u0000"', "->", "//"),
)


def resaved(text, chance):
    """With other line ends, stray spaces, blank lines and another encoding."""
    ends = chance.choice([["\n"], ["\r\n"], ["\r"], ["\n", "\r\n"]])
    spaces = ("", "", " ", "\t", " \t ", "\u00a0")
    lines = (
        chance.choice(spaces)
        + line
        + chance.choice(spaces)
        + chance.choice(ends) * chance.randint(1, 2)
        for line in text.splitlines()
    )
    text = "".join(lines)
    return (text.rstrip() if chance.random() < 0.5 else text).encode(chance.choice(ENCODINGS))


def recased(text, chance, words=r"[A-Za-z_]+"):
    return re.sub(words, lambda w: chance.choice([str.upper, str.lower, str.title])(w[0]), text)


def mangled(text, chance):
    """With a few words or whole values lost, doubled, swapped or replaced."""
    parts = re.findall(chance.choice([r"\w+|\W", r'"[^"]*"|\[[^\[\]]*\]|[\w.-]+|\W']), text)
    for _ in range(chance.randint(1, 3)):
        place = chance.choice([n for n, part in enumerate(parts) if part != " "] or [0])
        debris, own = chance.choice(_DEBRIS), chance.choice(parts or [""])
        parts[place : place + 1] = chance.choice([[], [debris], [debris], [own], [own, own]])
    return "".join(parts)
