"""Install from a wheel and from a git URL, and use each install from outside the checkout.

Run it with the tests' Python. The git URL installs the last commit, not the working files.
"""

import json
import os
import re
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import expect, sync_playwright

from dashboard.launch.environment import ROOT, create, install
from dashboard.server import read_settings
from emscore.files.examples import list_examples
from tests.browser import launch, map_frame, map_layers, offline_context
from tests.serving import free_port, listening_on, serving

os.environ.pop("PYTHONPATH", None)  # the installs must not find the checkout
os.environ.pop("EMSCORE_TILE_URL", None)
OSM_TILE = re.compile(r"https://tile\.openstreetmap\.org/\d+/\d+/\d+\.png")


def output(*command, cwd):
    return subprocess.run(command, cwd=cwd, check=True, stdout=subprocess.PIPE, text=True).stdout


def check_files(python, folder):
    where = output(python, "-c", "import emscore; print(emscore.__path__[0])", cwd=folder)
    package = Path(where.strip())
    assert package.is_relative_to(python.parents[1]), f"emscore was imported from {package}"
    assert (package / "examples" / "README.md").is_file(), "the examples' licences are missing"
    assert not list((package / "examples").rglob("*.py")), "rebuild scripts were installed"


def check_examples(python, folder):
    for example in list_examples():
        arguments = ["solve", "p-median", "--example", example.name, "--json"]
        result = json.loads(output(python.with_name("emscore"), *arguments, cwd=folder))
        assert result["status"] == "optimal", result
        assert result["stations"], result


def check_dashboard(python, folder):
    port, command = free_port(), [python.with_name("ems-dashboard"), "--no-browser"]
    red, green, blue = bytes.fromhex(read_settings()["theme.primaryColor"][1:])
    with serving(command, port, cwd=folder) as server, sync_playwright() as playwright:
        assert listening_on(server) == {("127.0.0.1", port)}, listening_on(server)
        offline = offline_context(launch(playwright))
        page = offline.page
        page.set_default_timeout(120_000)
        page.goto(f"http://127.0.0.1:{port}")
        assert map_layers(map_frame(page), "stations")["stations"] > 0
        expect(page.get_by_text("Missed: Response standard")).to_be_visible(timeout=180_000)
        button = page.get_by_test_id("stBaseButton-primary").first
        expect(button).to_have_css("background-color", f"rgb({red}, {green}, {blue})")
        expect(page.get_by_role("button", name="Deploy")).to_have_count(0)
        tiles = [url for url in offline.blocked if OSM_TILE.fullmatch(url)]
        assert tiles, "the map did not ask for its background"
        assert offline.blocked == tiles, f"the page asked for {offline.blocked}"
        assert not offline.errors, offline.errors


def built_wheel(python, folder):
    output(python, "-m", "pip", "wheel", "--no-deps", "--wheel-dir", folder, ROOT, cwd=folder)
    return str(next(folder.glob("*.whl")))


def git_url(_python, _folder):
    return f"emscore @ git+{ROOT.as_uri()}"


def main():
    for source in (built_wheel, git_url):
        with TemporaryDirectory() as name:
            folder = Path(name).resolve()
            python = create(folder / "environment")
            install(python, source(python, folder))
            for check in (check_files, check_examples, check_dashboard):
                check(python, folder)
                print(f"{source.__name__}: {check.__name__} passed", flush=True)


if __name__ == "__main__":
    main()
