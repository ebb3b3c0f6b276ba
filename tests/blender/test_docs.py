import re

import bpy
import manual
import pytest
import reference

from shape_evolution.core.brief.files import load_file

SCRIPTS = [
    pytest.param(text, id=page.stem)
    for page in manual.PAGES
    for kind, text in manual.examples(page)
    if kind == "python" and "bpy" in text
]


def test_the_reference_says_what_the_code_declares():
    assert reference.PAGE.read_text(encoding="utf-8") == reference.render()


@pytest.mark.parametrize("script", SCRIPTS)
def test_a_script_runs_on_a_saved_file_and_leaves_what_it_says(script, tmp_path):
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "site.blend"))
    exec(script, {"bpy": bpy})
    assert ("keep(" in script) <= any("genome" in obj for obj in bpy.data.objects)
    for name in re.findall(r'export_brief\(filepath="//(.*?)"', script):
        assert load_file(tmp_path / name).goals
