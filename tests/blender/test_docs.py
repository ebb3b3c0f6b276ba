import re

import reference

from shape_evolution.core.brief.files import load_file
from shape_evolution.core.study.reader import load_study

DOCS = reference.PAGE.parent


def test_the_reference_says_what_the_code_declares():
    assert reference.PAGE.read_text(encoding="utf-8") == reference.render()


def test_the_example_brief_reads(tmp_path):
    page = (DOCS / "briefs.md").read_text(encoding="utf-8")
    (tmp_path / "brief.toml").write_text(re.search(r"```toml\n(.*?)```", page, re.S)[1])
    assert load_file(tmp_path / "brief.toml").goals["flats"].required


def test_links_lead_to_files():
    for page in [DOCS.parent / "README.md", *DOCS.glob("*.md")]:
        for target in re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), f"{page.name}: {target}"


def test_the_example_study_reads(tmp_path):
    page = (DOCS / "studies.md").read_text(encoding="utf-8")
    (tmp_path / "study.toml").write_text(re.search(r"```toml\n(.*?)```", page, re.S)[1])
    assert len(load_study(str(tmp_path / "study.toml")).trials) == 8 * 10
