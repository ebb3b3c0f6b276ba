"""A script: warms every language, then prints the kernels that Python has still not called."""

import sys

from numba.core.dispatcher import Dispatcher

from shape_evolution.core.languages import SPECS
from shape_evolution.core.worker import precompile

for language in SPECS:
    precompile.the_rest(language)
compiled = {
    value
    for name, module in list(sys.modules.items())
    if name.startswith("shape_evolution.core")
    for value in vars(module).values()
    if isinstance(value, Dispatcher)
}
called_within = {name for function in compiled for name in function.py_func.__code__.co_names}
for function in compiled:
    if function.targetoptions.get("nogil") and not function.signatures:
        print(*{function.__name__} - called_within, end=" ")
