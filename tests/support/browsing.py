"""A page, as headless Chromium sees it."""

import html
import json
import os
import re
import shutil
import subprocess

import pytest

_PROBE = """<script>addEventListener("load", () => {
  const all = (query, what) => [...document.querySelectorAll(query)].map(what);
  BEFORE;
  document.body.textContent = "SEEN" + JSON.stringify(EXPRESSION) + "SEEN";
})</script>"""


def seen_in_browser(path, expression, before=""):
    """The value of a JavaScript expression, which may use `all(query, what)`, after loading."""
    browser = shutil.which("chromium") or shutil.which("chromium-browser")
    if not browser:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs Chromium")
    probe = _PROBE.replace("BEFORE", before).replace("EXPRESSION", expression)
    page = path.with_name("probed.html")
    page.write_text(path.read_text("utf-8") + probe, "utf-8")
    options = [
        "--headless",
        "--disable-gpu",
        "--disable-background-networking",
        f"--user-data-dir={path.with_name('profile')}",
        # Chromium will not start its sandbox as root, which CI is.
        *["--no-sandbox"] * (os.geteuid() == 0),
    ]
    command = [browser, *options, "--dump-dom", page.as_uri()]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120, check=True)
    return json.loads(html.unescape(re.search("SEEN(.*)SEEN", done.stdout)[1]))
