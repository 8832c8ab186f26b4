"""Build the manual's site, installing what that needs: python3 docs/build.py [Sphinx's options]

It ends up in build/site. Any warning, such as for a broken link or anchor, fails the build.
"""

import shutil
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from dashboard.launch.environment import ROOT, hand_over, say
from tests.run import tests_python

SITE = ROOT / "build" / "site"


def sphinx_arguments(source: Path, site: Path) -> list[str]:
    options = ["--fail-on-warning", "--quiet", "--conf-dir", str(ROOT / "docs")]
    return ["-m", "sphinx", *options, str(source), str(site)]


if __name__ == "__main__":
    python = tests_python()
    # Sphinx would not check the links of a page that it has built before.
    shutil.rmtree(SITE, ignore_errors=True)
    say(f"Building {SITE / 'index.html'}")
    hand_over(python, *sphinx_arguments(ROOT, SITE), *sys.argv[1:])
