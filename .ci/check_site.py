"""Use the built manual as a reader with no internet, and see that a broken link stops a build.

Run it with the tests' Python, after docs/build.py.
"""

import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import expect, sync_playwright

import emscore
from docs.build import SITE, sphinx_arguments
from tests.browser import launch, offline_context

BROKEN = ("no-page.md", "other.md#no-anchor", "#no-heading", "../no_source.py")


def check_pages(page):
    for path in SITE.rglob("*.html"):
        page.goto(path.as_uri())
    anchors = set()
    for name in ("functions", "classes"):
        page.goto((SITE / "docs" / "api" / f"{name}.html").as_uri())
        anchors.update(page.locator("dt[id]").evaluate_all("all => all.map(it => it.id)"))
    assert {f"emscore.{name}" for name in emscore.__all__} <= anchors, anchors


def check_search(page):
    page.goto((SITE / "index.html").as_uri())
    for words, found in (("load_region", "#emscore.load_region"), ("hypercube", "queueing.html")):
        page.get_by_placeholder("Search").fill(words)
        page.keyboard.press("Enter")
        expect(page.locator(f'#search-results a[href*="{found}"]').first).to_be_visible()


def check_broken_links(folder):
    (folder / "docs").mkdir()
    links = " ".join(f"[link]({target})" for target in BROKEN)
    (folder / "docs" / "index.md").write_text(f"# Top\n\n{links}\n\n```{{toctree}}\nother\n```\n")
    (folder / "docs" / "other.md").write_text("# Other\n")
    command = [sys.executable, *sphinx_arguments(folder, folder / "build")]
    built = subprocess.run(command, capture_output=True, text=True)
    assert built.returncode == 1, built
    assert built.stderr.count("WARNING") == len(BROKEN), built.stderr


def main():
    with sync_playwright() as playwright:
        offline = offline_context(launch(playwright))
        check_search(offline.page)
        check_pages(offline.page)
        assert not offline.blocked, f"the site asked for {offline.blocked}"
        assert not offline.errors, offline.errors
    with TemporaryDirectory() as name:
        check_broken_links(Path(name))
    print("The site works offline, its search finds, and broken links stop a build.")


if __name__ == "__main__":
    main()
