"""Programs as text, and back. A genome is the same text, with ";" for its line ends."""

import re
from collections.abc import Iterable
from itertools import takewhile
from string import ascii_uppercase

from ...errors import clipped, suggest
from ...limits import PROGRAM_WORDS
from ...text.words import START, Word, statements
from . import tokens as t
from .moves import AMOUNTS, MOVES, NAMES

_WORD = r"->|[0-9][\w.]*|\w+"
_PARAMETERS = "abc"
_TESTS = {">": t.ABOVE, "<": t.BELOW, "=": t.EQUAL}
_SIGNS = {"+": t.P_PLUS_V, "-": t.P_MINUS_V, "*": t.P_TIMES_V, "/": t.P_OVER_V}
_SWAPPED = {t.P_MINUS_V: t.V_MINUS_P, t.P_OVER_V: t.V_OVER_P}
_Placed = tuple[int, Word]


def parse(text: str) -> list[_Placed]:
    """Return the tokens, each with the word it began at, and productions in procedure order."""
    lines = [_Line(words) for words in statements(text, _WORD, PROGRAM_WORDS)]
    if not lines:
        raise START.fault("the program is empty: begin with a line like A(1, 3) depth 3.")
    start = lines[0].start()
    productions = [line.production() for line in lines[1:]]
    productions.sort(key=lambda production: t.number_of(production[0][0]))
    program = [start, *(placed for production in productions for placed in production)]
    defined = {t.number_of(production[0][0]) for production in productions}
    for word, place in program:
        called = 0 if t.kind_of(word) == t.START else t.number_of(word)
        if t.kind_of(word) in (t.START, t.CALL) and called not in defined:
            raise place.fault(f"there is no procedure {place.text}: add a line {place.text} -> ...")
    return program


class _Line:
    def __init__(self, words: list[Word]) -> None:
        self._words, self._place = [*words, words[-1].then("")], 0

    @property
    def _next(self) -> Word:
        return self._words[self._place]

    def _takes(self, text: str) -> bool:
        found = self._next.text.lower() == text.lower()
        self._place += found
        return found

    def _needs(self, text: str, why: str) -> None:
        if not self._takes(text):
            raise self._next.fault(f"{why}, so '{text}' must come here.")

    def _number(self, subject: str, low: int, high: int) -> int:
        first, sign = self._next, -1 if self._takes("-") else 1
        digits = self._next.text
        if not (re.fullmatch("[0-9]{1,9}", digits) and low <= sign * int(digits) <= high):
            raise first.fault(f"{subject} must be a whole number from {low} to {high}.")
        self._place += 1
        return sign * int(digits)

    def _procedure(self) -> int:
        if not re.fullmatch("[A-Za-z]", (word := self._next).text):
            raise word.fault("a line begins with a procedure's letter, as in B -> extrude(a).")
        self._place += 1
        return ascii_uppercase.index(word.text.upper())

    def _operand(self) -> tuple[int, bool]:
        """Read a value, and tell whether it is a parameter's number."""
        for number, name in enumerate(_PARAMETERS):
            if self._takes(name):
                return number, True
        return self._number("an argument that is not a, b or c", -t.LARGEST, t.LARGEST), False

    def _argument(self) -> int:
        first, (left, is_parameter) = self._next, self._operand()
        form = next((form for sign, form in _SIGNS.items() if self._takes(sign)), None)
        if form is None:
            if is_parameter:
                return t.argument(t.PARAMETER, left)
            return t.argument(t.CONSTANT, 0, left)
        right, is_other_parameter = self._operand()
        if is_parameter:
            return t.argument(form, left, right, is_other_parameter)
        if not is_other_parameter:
            raise first.fault("a sum needs a parameter on one side: write its result instead.")
        return t.argument(_SWAPPED.get(form, form), right, left)

    def _arguments(self, most: int) -> list[int]:
        found = []
        if self._takes("(") and not self._takes(")"):
            found.append(self._argument())
            while len(found) < most and self._takes(","):
                found.append(self._argument())
            self._needs(")", f"this takes up to {most} argument{'s' * (most > 1)}, of one sum each")
        return found

    def _call(self, kind: int, number: int) -> int:
        return t.token(kind, number, *[*self._arguments(t.MOST_PARAMETERS), *[t.ONE] * 3][:3])

    def start(self) -> _Placed:
        first, why = self._next, "the first line starts the program, as in A(1, 3) depth 3"
        self._needs("A", why)
        arguments = self._call(0, 0)
        self._needs("depth", why)
        depth = self._number("the depth", 1, t.MOST_DEPTH)
        if self._next.text:
            raise self._next.fault("nothing may follow the depth: start a new line.")
        return arguments | t.token(t.START, depth), first

    def production(self) -> list[_Placed]:
        first = self._next
        number = self._procedure()
        case = self._condition(number) if self._takes("if") else t.token(t.CASE, number)
        self._needs("->", "a production reads B -> ... or B if a > 2 -> ...")
        body, opened = [(case, first)], []
        while (word := self._next).text:
            if self._takes("[") or self._takes("{"):
                opened.append(len(body))
                body.append((t.PUSH if word.text == "[" else t.REPEAT, word))
                if len(opened) > t.MOST_NESTING:
                    raise word.fault(f"brackets may nest {t.MOST_NESTING} deep at most.")
            elif self._takes("]") or self._takes("}"):
                opener = "[" if word.text == "]" else "{"
                if not opened or body[opened[-1]][1].text != opener:
                    raise word.fault(f"this {word.text} closes no {opener}.")
                place = opened.pop()
                body.append((t.POP if opener == "[" else t.END, word))
                if opener == "{":
                    body[place] = t.token(t.REPEAT, self._count()), body[place][1]
            else:
                body.append((self._symbol(), word))
        if opened:
            raise body[opened[-1]][1].fault(f"this {body[opened[-1]][1].text} is never closed.")
        return body

    def _condition(self, procedure: int) -> int:
        state = next((n for n, name in enumerate(t.STATES, 1) if self._takes(name)), 0)
        if not state and re.fullmatch("[A-Za-z_]{2,}", (word := self._next).text):
            cure = suggest(word.text, (*t.STATES, *_PARAMETERS))
            raise word.fault(f"a condition cannot test '{clipped(word.text)}': {cure}")
        tested = 0 if state else self._argument()
        test = next((test for sign, test in _TESTS.items() if self._takes(sign)), None)
        if test is None or (self._takes("=") and test != t.EQUAL):
            raise self._next.fault("a condition compares with >, < or =.")
        if not state:
            return t.token(t.CASE, procedure, tested, self._argument(), test)
        ahead = takewhile("->".__ne__, (word.text.lower() for word in self._words[self._place :]))
        if set(ahead) & set(_PARAMETERS):
            return t.state_case(procedure, state, test, 0, self._argument())
        return t.state_case(procedure, state, test, self._number("a limit", 0, t.LARGEST_LIMIT), 0)

    def _move(self, word: Word, name: str) -> int:
        amounts = MOVES[name]
        codes = self._arguments(len(amounts))
        for code, (noun, _, low, high, _) in zip(codes, amounts, strict=False):
            form, _, value, _ = t.parts_of(code)
            if form == t.CONSTANT and not low <= value <= high:
                raise word.fault(f"the {noun} of {name} must be from {low} to {high}.")
        usual = [t.argument(t.CONSTANT, 0, amount.usual) for amount in amounts[len(codes) :]]
        return t.token(t.MOVE, NAMES.index(name), *codes, *usual)

    def _count(self) -> int:
        self._needs("(", "a repeat ends with its count, as in { extrude }(3)")
        count = self._number("a repeat's count", 1, t.LARGEST)
        self._needs(")", "a repeat has one count")
        return count

    def _symbol(self) -> int:
        word = self._next
        if (name := word.text.lower()) in MOVES and self._takes(name):
            return self._move(word, name)
        for number, name in enumerate(t.OPERATORS):
            if self._takes(name) or self._takes(name.replace("_", "")):
                amount = [*self._arguments(1), t.ONE][0]
                return t.token(t.OPERATE, number, amount * t.takes_amount(number))
        if not re.fullmatch("[A-Za-z]", word.text):
            cure = suggest(word.text, (*t.OPERATORS, *NAMES))
            raise word.fault(f"'{clipped(word.text)}' is not an operator: {cure}")
        return self._call(t.CALL, self._procedure())


def as_lines(genome: Iterable[int], arity: int) -> list[str]:
    lines: list[list[str]] = []
    counts: list[int] = []
    for word in filter(None, genome):
        kind, number = t.kind_of(word), t.number_of(word)
        # Neither a test nor a plain limit is an argument.
        places = (int(t.condition_of(word)[1] > 0), 1, 1) if kind == t.CASE else range(3)
        first, second, _ = arguments = [_written(t.argument_of(word, n)) for n in places]
        listed = f"({', '.join(arguments[:arity])})" * (arity > 0)
        if kind == t.START:
            lines.append([f"A{listed} depth {number}"])
        elif kind == t.CASE:
            test, state, limit = t.condition_of(word)
            if state:
                first, second = t.STATES[state - 1], second if second != "0" else str(limit)
            condition = (f"if {first} {sign} {second}" for sign in _TESTS if _TESTS[sign] == test)
            lines.append([ascii_uppercase[number], *condition, "->"])
        elif kind == t.OPERATE:
            shows_amount = t.takes_amount(number) and first != "1"
            lines[-1].append(t.OPERATORS[number] + f"({first})" * shows_amount)
        elif kind == t.MOVE:
            amounts = arguments[: len(AMOUNTS[number])]
            while len(amounts) > 1 and amounts[-1] == str(AMOUNTS[number][len(amounts) - 1].usual):
                amounts.pop()
            lines[-1].append(f"{NAMES[number]}({', '.join(amounts)})")
        elif kind == t.CALL:
            lines[-1].append(ascii_uppercase[number] + listed)
        elif kind == t.END:
            lines[-1].append(f"}}({counts.pop()})")
        else:
            counts += [number] * (kind == t.REPEAT)
            lines[-1].append({t.PUSH: "[", t.POP: "]", t.REPEAT: "{"}[kind])
    return [" ".join(line) for line in lines]


def _written(code: int) -> str:
    form, parameter, value, is_parameter = t.parts_of(code)
    if form in (t.CONSTANT, t.PARAMETER):
        return str(value) if form == t.CONSTANT else _PARAMETERS[parameter]
    sides = _PARAMETERS[parameter], _PARAMETERS[value] if is_parameter else str(value)
    sign = next(sign for sign, own in _SIGNS.items() if form in (own, _SWAPPED.get(own)))
    return f" {sign} ".join(sides[::-1] if form in _SWAPPED.values() else sides)
