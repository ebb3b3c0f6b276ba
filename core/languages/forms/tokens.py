"""A program as a row of 64-bit tokens: its tree, written out in order, and then zeros.

START comes first. Each CASE opens one production of a procedure, whose body runs to the next CASE.
A token is a kind, a number and three arguments. These functions serve Python and kernels alike.
"""

NONE, START, CASE, OPERATE, CALL, PUSH, POP, REPEAT, END, MOVE = range(10)
# The number is START's depth, CASE's or CALL's procedure, OPERATE's operator, REPEAT's count
# or MOVE's place in `moves.MOVES`.
_WAYS = ("left", "right", "up", "down")  # on to another face
OPERATORS = ("extrude", *_WAYS, "rotate_cw", "rotate_ccw", "grow", "shrink", "subdivide")
EXTRUDE, LEFT, RIGHT, UP, DOWN, ROTATE_CW, ROTATE_CCW, GROW, SHRINK, SUBDIVIDE = range(10)
SAVE, RESTORE, FIRST_MOVE = range(10, 13)  # in a list of steps, push, pop and the moves follow
# An argument combines a parameter p with a value v, which may itself be a parameter's number.
CONSTANT, PARAMETER, P_PLUS_V, P_MINUS_V, P_TIMES_V, P_OVER_V, V_MINUS_P, V_OVER_P = range(8)
ONE = 1  # the constant 1, which stands for any argument that is left out
# A CASE's arguments are what it tests, what against, and one of these.
ALWAYS, ABOVE, BELOW, EQUAL = range(4)
# In place of an argument, a CASE may test the model as it stands. These count from 1.
STATES = ("height", "floor_area", "room")
HEIGHT, FLOOR_AREA, ROOM = range(1, 4)
LARGEST_LIMIT = 1_000_000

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


def state_case(procedure: int, state: int, test: int, limit: int, against: int) -> int:
    """Return a CASE that tests a state against a plain limit, or else against an argument."""
    third = test | state << 2 | limit >> 15 << 4
    return CASE | procedure << 4 | (limit & 0x7FFF) << 12 | against << 27 | third << 42


def condition_of(word: int) -> tuple[int, int, int]:
    """Return a CASE's test, the state that it tests or 0, and that state's plain limit."""
    return word >> 42 & 3, word >> 44 & 3, word >> 12 & 0x7FFF | (word >> 46 & 31) << 15


def takes_amount(operator: int) -> bool:
    return not LEFT <= operator <= DOWN
