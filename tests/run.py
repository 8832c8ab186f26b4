"""Run the tests, installing what they need: python3 tests/run.py [options] [pytest arguments]

--quick             only the tests that tests/quick.txt lists, and none in a browser
--install-browser   if no browser starts, install the system's chromium without asking
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from dashboard.launch.environment import ROOT, hand_over, prepare, say
from tests.browser import chromium_path

EXTRAS = ("test", "lint", "docs")
_OPTIONS = ("--quick", "--install-browser")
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
    return prepare("tests", extras=EXTRAS)


def quick_tests():
    lines = (ROOT / "tests" / "quick.txt").read_text(encoding="utf-8").splitlines()
    return [line for line in lines if line and not line.startswith("#")]


def browser_starts(python):
    return subprocess.run([python, "-c", _LAUNCH], cwd=ROOT, capture_output=True).returncode == 0


def download_browser(python):
    say("No Chromium was found. Asking Playwright to download one.")
    subprocess.call([python, "-m", "playwright", "install", "--only-shell", "chromium"])


def agrees(question):
    """Only a yes that is typed at a terminal counts."""
    if not (sys.stdin and sys.stdin.isatty() and sys.stderr.isatty()):
        return False
    say(f"{question} [y/N]")
    try:
        return input().strip().lower() in ("y", "yes")
    except (EOFError, KeyboardInterrupt):
        return False


def install_debian_browser(unattended):
    if not shutil.which("apt-get"):
        return
    say("That gave no working browser.")
    if os.geteuid() == 0:
        sudo = []
    elif not shutil.which("sudo"):
        say("Ask an administrator to run: apt-get install chromium")
        return
    elif unattended:
        sudo = ["sudo", "--non-interactive"]
    elif agrees("Install the system's chromium package with sudo apt-get?"):
        sudo = ["sudo"]
    else:
        say("Run `sudo apt-get install chromium`, or add --install-browser to have that done.")
        return
    say("Installing the system's chromium package.")
    apt = [*sudo, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]
    subprocess.call([*apt, "update"])
    subprocess.call([*apt, "install", "--yes", "--no-install-recommends", "chromium"])


def ensure_browser(python, unattended):
    if browser_starts(python):
        return
    if chromium_path():
        sys.exit(f"The tests need a browser, and {chromium_path()} does not start. {_ADVICE}")
    for get in (lambda: download_browser(python), lambda: install_debian_browser(unattended)):
        get()
        if browser_starts(python):
            return
    sys.exit(f"The tests need a browser, and none was installed. {_ADVICE}")


def main(arguments):
    python = tests_python()
    quick, unattended = (option in arguments for option in _OPTIONS)
    arguments = [word for word in arguments if word not in _OPTIONS]
    if quick:
        arguments = ["-m", "not browser", *arguments, *quick_tests()]
    elif "not browser" not in arguments:
        ensure_browser(python, unattended)
    os.chdir(ROOT)
    hand_over(python, "-m", "pytest", "--numprocesses=2", "--dist=loadfile", *arguments)


if __name__ == "__main__":
    main(sys.argv[1:])
