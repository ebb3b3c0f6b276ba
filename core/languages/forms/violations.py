"""Saying why an encoding does not allow a token, and which setting would."""

from ...schema import Settings
from . import tokens as t
from .encoding import Rules
from .settings import ENCODING

_NAMES = {choice.key: f"the {choice.label} encoding" for choice in ENCODING.choices}


def explain_violation(word: int, text: str, design: Settings, rules: Rules) -> str:
    """Return the end of a sentence about a token, which was written as this text."""
    kind, number = t.kind_of(word), t.number_of(word)
    encoding = _NAMES[design["encoding"]]
    is_call, (least, most) = kind in (t.START, t.CALL), rules.depths
    is_tested = kind == t.CASE and t.argument_of(word, 2) != t.ALWAYS
    count = 3 if is_call else 2 if is_tested else int(kind == t.OPERATE and t.takes_amount(number))
    is_free = kind == t.MOVE or (
        is_tested and t.condition_of(word)[1] > 0
    )  # of the range of constants
    places = range(3) if kind == t.MOVE else (1,) if is_free else range(count)
    codes = [t.argument_of(word, place) for place in places]
    given = [t.parts_of(code) for code in codes if code != t.ONE]
    values = [v for form, _, v, is_parameter in given if form != t.PARAMETER and not is_parameter]
    beyond = [value for value in values if not rules.constants[0] <= value <= rules.constants[1]]
    named = [max(p, v * is_parameter) for form, p, v, is_parameter in given if form != t.CONSTANT]
    has_spare = is_call and any(code != t.ONE for code in codes[rules.arity :])
    depth = str(least) if least == most else f"{least} to {most}: see Depth"
    if kind == t.OPERATE and not rules.operators >> number & 1:
        return f"'{text}' is not among the operators in use."
    if kind == t.OPERATE and given and not rules.has_amounts:
        return "the operators in use take no amounts."
    if kind == t.REPEAT and not rules.has_repeats:
        return f"{encoding} has no repeats."
    if kind == t.REPEAT and not rules.repeats[0] <= number <= rules.repeats[1]:
        return "a repeat's count is {} to {} here: see Repeats.".format(*rules.repeats)
    if kind == t.START and not least <= number <= most:
        return f"{encoding} has a depth of {depth}."
    if kind in (t.CASE, t.CALL) and number >= rules.procedures:
        return f"{encoding} has no procedure {text} here: see Procedures."
    if is_tested and not rules.has_tests:
        return f"{encoding} has no conditions here."
    if beyond and not is_free:
        return "{} is outside the constants, from {} to {}.".format(beyond[0], *rules.constants)
    if kind == t.START and named:
        return "the first line takes only numbers."
    if has_spare or max(named, default=-1) >= rules.arity:
        return f"procedures have {rules.arity} parameters here."
    if kind == t.CALL and not rules.has_hierarchy:
        return f"{encoding} has calls only from A to the others."
    if kind == t.CASE:
        return f"{encoding} has room for {rules.conditions} line(s) to a procedure."
    return f"a line may have {rules.longest_body} symbols here, and a program {design['length']}."
