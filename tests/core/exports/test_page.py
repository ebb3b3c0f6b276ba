"""report.html, as headless Chromium sees it."""

from dataclasses import replace

import making
from browsing import seen_in_browser

from shape_evolution.core.exports.results import RunFolder

HOSTILE = "<img src=x onerror=\"document.title='run'\"> & {{ 7*7 }} </pre>Åsa's"
CLICK = 'document.querySelector("svg a:last-of-type").dispatchEvent(new MouseEvent("click"))'
PROBE = """{
  title: document.title,
  heading: document.querySelector("h1").textContent,
  pictures: all("article img", image => image.naturalWidth),
  sources: all("[src], link", element => (element.src || element.href).slice(0, 5)),
  scripts: document.scripts.length,
  links: all("article a", link => link.getAttribute("href")),
  genomes: all("article code", code => code.textContent),
  curves: all("svg path.best", path => path.getBBox().width),
  target: location.hash,
  overflow: document.documentElement.scrollWidth > innerWidth,
}"""


def test_the_report_shows_every_champion_offline_and_keeps_text_as_text(tmp_path):
    brief = replace(
        making.preset("city_site", generations=20, champions=4), name=HOSTILE, description=HOSTILE
    )
    champions = RunFolder(tmp_path).write_results(making.finished(brief))["champions"]
    seen = seen_in_browser(tmp_path / "report.html", PROBE, before=CLICK)

    assert seen["heading"] == HOSTILE and seen["title"].startswith(HOSTILE) and seen["scripts"] == 1
    assert seen["pictures"] == [480] * 4 and set(seen["sources"]) == {"data:"}
    assert seen["genomes"] == [champion["genome"] for champion in champions]
    assert len(seen["links"]) == 8 and all((tmp_path / link).is_file() for link in seen["links"])
    assert len(seen["curves"]) == 2 and min(seen["curves"]) > 800
    assert seen["target"] == "#champion-1" and not seen["overflow"]
