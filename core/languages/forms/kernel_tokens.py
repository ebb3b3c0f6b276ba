"""The functions of `tokens`, for kernels. That module stays free of numba, to check a brief."""

from ...kernels.jit import subroutine
from . import tokens

token = subroutine(tokens.token)
kind_of = subroutine(tokens.kind_of)
number_of = subroutine(tokens.number_of)
argument_of = subroutine(tokens.argument_of)
argument = subroutine(tokens.argument)
parts_of = subroutine(tokens.parts_of)
state_case = subroutine(tokens.state_case)
condition_of = subroutine(tokens.condition_of)
takes_amount = subroutine(tokens.takes_amount)
