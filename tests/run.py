"""Run the tests, installing what they need: python3 tests/run.py [pytest arguments]"""

import os
import shutil
import subprocess
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from dashboard.launch.environment import ROOT, hand_over, prepare, say
from tests.browser import chromium_path

_LAUNCH = """
from playwright.sync_api import sync_playwright
from tests.browser import launch
with sync_playwright() as playwright:
    launch(playwright).close()
"""
_ADVICE = (
    "Install Chromium or Chrome, and put it on the PATH or set EMSCORE_CHROMIUM to its path. "
    'To run only the other tests, add -m "not browser".'
)


def tests_python():
    return prepare("tests", extras=("test", "lint"))


def browser_starts(python):
    return subprocess.run([python, "-c", _LAUNCH], cwd=ROOT, capture_output=True).returncode == 0


def download_browser(python):
    say("No Chromium was found. Asking Playwright to download one.")
    subprocess.call([python, "-m", "playwright", "install", "--only-shell", "chromium"])


def install_debian_browser(_python):
    if not shutil.which("apt-get"):
        return
    sudo = [] if os.geteuid() == 0 else ["sudo", "--non-interactive"]
    if sudo and not shutil.which("sudo"):
        return
    say("That gave no working browser. Installing the system's chromium package.")
    apt = [*sudo, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]
    subprocess.call([*apt, "update"])
    subprocess.call([*apt, "install", "--yes", "--no-install-recommends", "chromium"])


def ensure_browser(python):
    if browser_starts(python):
        return
    if chromium_path():
        sys.exit(f"The tests need a browser, and {chromium_path()} does not start. {_ADVICE}")
    for get in (download_browser, install_debian_browser):
        get(python)
        if browser_starts(python):
            return
    sys.exit(f"The tests need a browser, and none could be installed. {_ADVICE}")


def main(arguments):
    python = tests_python()
    if "not browser" not in arguments:
        ensure_browser(python)
    os.chdir(ROOT)
    hand_over(python, "-m", "pytest", "--numprocesses=2", "--dist=loadfile", *arguments)


if __name__ == "__main__":
    main(sys.argv[1:])
