"""A study's files, and its report as headless Chromium sees it."""

import statistics

import pytest
from browsing import seen_in_browser
from studying import rows_of, study_of, written_without_dask

from shape_evolution.core.study.exports import write_study
from shape_evolution.core.study.findings import Findings
from shape_evolution.core.study.model import Failure

HOSTILE = '=<img src=x onerror="document.title=1"> & {{ 7*7 }} Åsa'
PROBE = """{
  heading: document.querySelector("h1").textContent,
  settings: all("#results td.setting", cell => cell.textContent),
  means: all("#results td b", cell => cell.textContent),
  dots: all("#results circle", dot => dot.getBoundingClientRect().x),
  curves: all("polyline", line => line.getBBox().width),
  pairs: all(".matrix td.pair:not(:empty)", cell => cell.className),
  pictures: all("article img", image => image.naturalWidth),
  sources: all("[src], link", element => (element.src || element.href).slice(0, 5)),
  links: all("a", link => link.getAttribute("href")),
  overflow: document.documentElement.scrollWidth > innerWidth,
}"""


def test_the_report_shows_the_trials_offline(tmp_path):
    text = f"""name = '{HOSTILE}'\nseeds = 6\n[search]\npopulation = 30
        [grid]\nsearch.generations = [0, 150]"""
    written_without_dask(study_of(tmp_path, text, "multi_criteria"), tmp_path)
    seen = seen_in_browser(tmp_path / "report.html", PROBE)
    scores = [float(row["score"]) for row in rows_of(tmp_path / "trials.csv")]
    means = [statistics.mean(scores[:6]), statistics.mean(scores[6:])]
    assert list(map(float, seen["means"])) == pytest.approx(means, abs=0.006)
    assert [float(row["mean"]) for row in rows_of(tmp_path / "cells.csv")] == pytest.approx(means)
    assert statistics.correlation(sorted(seen["dots"]), sorted(scores)) > 0.9999
    assert seen["heading"] == HOSTILE and seen["settings"] == ["0", "150"]
    assert seen["pairs"] == ["pair behind", "pair ahead"]
    assert seen["curves"][0] == 0 and seen["curves"][1] > 500
    assert seen["pictures"] == [480] * 12 and set(seen["sources"]) == {"data:"}
    assert all((tmp_path / link).is_file() for link in seen["links"]) and not seen["overflow"]


def test_a_study_in_which_nothing_finished_still_reports_and_keeps_text_as_text(tmp_path):
    study = study_of(tmp_path, "seeds = 2\n[grid]\nsearch.population = [4, 6]")
    (tmp_path / "cells").mkdir()
    for name in ("cell_01.obj", "cell_09.toml", "cell_notes.txt"):
        (tmp_path / "cells" / name).touch()
    write_study(Findings(study, {study.trials[0]: Failure(HOSTILE)}), tmp_path, False, print)
    rows = rows_of(tmp_path / "trials.csv")
    assert [row["status"] for row in rows] == ["failed", *["not run"] * 3]
    assert rows[0]["error"] == f"'{HOSTILE}"
    assert "=&lt;img src=x" in (tmp_path / "report.html").read_text("utf-8")
    left = {path.name for path in (tmp_path / "cells").iterdir()}
    assert left == {"cell_01.toml", "cell_02.toml", "cell_01.obj", "cell_09.toml", "cell_notes.txt"}
