"""report.html, as headless Chromium sees it."""

import html
import json
import os
import re
import shutil
import subprocess
from dataclasses import replace

import making
import pytest

from shape_evolution.core.report.exports import write_results

HOSTILE = "<img src=x onerror=\"document.title='run'\"> & {{ 7*7 }} </pre>Åsa's"
PROBE = """<script>addEventListener("load", () => {
  const all = (query, what) => [...document.querySelectorAll(query)].map(what);
  document.querySelector("svg a:last-of-type").dispatchEvent(new MouseEvent("click"));
  const seen = {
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
  };
  document.body.textContent = "SEEN" + JSON.stringify(seen) + "SEEN";
})</script>"""


def test_the_report_shows_every_champion_offline_and_keeps_text_as_text(tmp_path):
    browser = shutil.which("chromium") or shutil.which("chromium-browser")
    if not browser:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs Chromium")
    brief = replace(
        making.preset("city_site", generations=20, champions=4), name=HOSTILE, description=HOSTILE
    )
    champions = write_results(making.finished(brief), tmp_path)["champions"]
    page = tmp_path / "probed.html"
    page.write_text((tmp_path / "report.html").read_text("utf-8") + PROBE, "utf-8")

    # Chromium will not start its sandbox as root, which CI is.
    options = [
        "--headless",
        "--disable-gpu",
        "--disable-background-networking",
        *["--no-sandbox"] * (os.geteuid() == 0),
    ]
    command = [
        browser,
        *options,
        f"--user-data-dir={tmp_path / 'profile'}",
        "--dump-dom",
        page.as_uri(),
    ]
    dom = subprocess.run(
        command, capture_output=True, encoding="utf-8", timeout=120, check=True
    ).stdout
    seen = json.loads(html.unescape(re.search("SEEN(.*)SEEN", dom)[1]))

    assert seen["heading"] == HOSTILE and seen["title"].startswith(HOSTILE) and seen["scripts"] == 1
    assert seen["pictures"] == [480] * 4 and set(seen["sources"]) == {"data:"}
    assert seen["genomes"] == [champion["genome"] for champion in champions]
    assert len(seen["links"]) == 4 and all((tmp_path / link).is_file() for link in seen["links"])
    assert len(seen["curves"]) == 2 and min(seen["curves"]) > 800
    assert seen["target"] == "#champion-1" and not seen["overflow"]
