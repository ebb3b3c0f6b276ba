"""Saying why an encoding does not allow a token, and which setting would."""

from ...schema import Settings
from . import tokens as t
from .encoding import Rules
from .spec import ENCODING


def why_not(word: int, text: str, design: Settings, rules: Rules) -> str:
    kind, number = t.kind_of(word), t.number_of(word)
    encoding = next(
        f"the {c.label} encoding" for c in ENCODING.choices if c.key == design["encoding"]
    )
    is_call, (least, most) = kind in (t.START, t.CALL), rules.depths
    is_tested = kind == t.CASE and t.argument_of(word, 2) != t.ALWAYS
    count = 3 if is_call else 2 if is_tested else int(kind == t.OPERATE and t.takes_amount(number))
    codes = [t.argument_of(word, place) for place in range(count)]
    given = [t.parts_of(code) for code in codes if code != t.ONE]
    constants = [
        value for form, _, value, is_parameter in given if form != t.PARAMETER and not is_parameter
    ]
    beyond = [value for value in constants if not rules.constants[0] <= value <= rules.constants[1]]
    named = [max(p, v * is_parameter) for form, p, v, is_parameter in given if form != t.CONSTANT]
    has_spare = is_call and any(code != t.ONE for code in codes[rules.arity :])
    depth = str(least) if least == most else f"{least} to {most}: see Depth"
    reasons = (
        (
            kind == t.OPERATE and not rules.operators >> number & 1,
            f"'{text}' is not among the operators in use",
        ),
        (
            kind == t.OPERATE and given and not rules.has_amounts,
            "the operators in use take no amounts",
        ),
        (kind == t.REPEAT and not rules.has_repeats, f"{encoding} has no repeats"),
        (
            kind == t.REPEAT and not rules.repeats[0] <= number <= rules.repeats[1],
            "a repeat's count is {} to {} here: see Repeats".format(*rules.repeats),
        ),
        (kind == t.START and not least <= number <= most, f"{encoding} has a depth of {depth}"),
        (
            kind in (t.CASE, t.CALL) and number >= rules.procedures,
            f"{encoding} has no procedure {text} here: see Procedures",
        ),
        (is_tested and not rules.has_tests, f"{encoding} has no conditions here"),
        (
            beyond,
            "{} is outside the constants, from {} to {}".format(
                *beyond[:1] or [0], *rules.constants
            ),
        ),
        (kind == t.START and named, "the first line takes only numbers"),
        (
            has_spare or max(named, default=-1) >= rules.arity,
            f"procedures have {rules.arity} parameters here",
        ),
        (
            kind == t.CALL and not rules.has_hierarchy,
            f"{encoding} has calls only from A to the others",
        ),
        (kind == t.CASE, f"{encoding} has room for {rules.conditions} line(s) to a procedure"),
        (
            True,
            f"a line may have {rules.longest_body} symbols here, and a program {design['length']}",
        ),
    )
    return next(f"{reason}." for holds, reason in reasons if holds)
