import subprocess
import sys
from pathlib import Path

import making
import pytest

from shape_evolution.core.brief.presets import presets
from shape_evolution.core.search.problem import Problem
from shape_evolution.core.search.search import Search

pytestmark = pytest.mark.slow
ONE_OF_EACH = {preset.language: preset.key for preset in presets().values()}


@pytest.mark.parametrize("name", ONE_OF_EACH.values())
def test_a_spec_names_the_type_of_its_genes(name):
    brief = making.preset(name, population=4)
    assert Search.start(Problem(brief)).run.population.genomes.dtype == brief.language.gene_type


def test_no_kernel_is_left_to_compile_in_mid_run():
    """If this fails, give `precompile.the_rest` or a preset a reason to call the kernel."""
    script = Path(making.__file__).with_name("idle_kernels.py")
    assert subprocess.check_output([sys.executable, script], text=True).split() == []
