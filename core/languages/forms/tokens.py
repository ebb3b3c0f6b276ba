"""A program as a row of 64-bit tokens: its tree, written out in order, and then zeros.

START comes first. Each CASE opens one production of a procedure, whose body runs to the next CASE.
A token is a kind, a number and three arguments. These functions serve Python and kernels alike.
"""

NONE, START, CASE, OPERATE, CALL, PUSH, POP, REPEAT, END = range(9)
# The number is START's depth, CASE's or CALL's procedure, OPERATE's operator or REPEAT's count.
_MOVES = ("left", "right", "up", "down")  # on to another face
OPERATORS = ("extrude", *_MOVES, "rotate_cw", "rotate_ccw", "grow", "shrink", "subdivide")
EXTRUDE, LEFT, RIGHT, UP, DOWN, ROTATE_CW, ROTATE_CCW, GROW, SHRINK, SUBDIVIDE = range(10)
# An argument combines a parameter p with a value v, which may itself be a parameter's number.
CONSTANT, PARAMETER, P_PLUS_V, P_MINUS_V, P_TIMES_V, P_OVER_V, V_MINUS_P, V_OVER_P = range(8)
ONE = 1  # the constant 1, which stands for any argument that is left out
# A CASE's arguments are what it tests, what against, and one of these.
ALWAYS, ABOVE, BELOW, EQUAL = range(4)

MOST_PARAMETERS, MOST_PROCEDURES, MOST_DEPTH, MOST_NESTING, LARGEST = 3, 26, 12, 16, 255


def token(kind: int, number: int, first: int = 0, second: int = 0, third: int = 0) -> int:
    return kind | number << 4 | first << 12 | second << 27 | third << 42


def kind_of(word: int) -> int:
    return word & 15


def number_of(word: int) -> int:
    return word >> 4 & 255


def argument_of(word: int, place: int) -> int:
    return word >> (12 + 15 * place) & 0x7FFF


def argument(form: int, parameter: int, value: int = 0, value_is_parameter: int = 0) -> int:
    return value & 511 | form << 9 | parameter << 12 | value_is_parameter << 14


def parts_of(code: int) -> tuple[int, int, int, int]:
    """Return the four values that `argument` was given."""
    return code >> 9 & 7, code >> 12 & 3, ((code & 511) ^ 256) - 256, code >> 14 & 1


def takes_amount(operator: int) -> bool:
    return not LEFT <= operator <= DOWN
