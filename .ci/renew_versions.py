"""Write the tested versions anew: python3 .ci/renew_versions.py [options of uv pip compile]

A version stays as it is while pyproject.toml allows it, unless `--upgrade` or
`--upgrade-package NAME` is given. Commit the result once .ci/run has passed with it.
"""

import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from dashboard.launch.environment import ROOT, TESTED_VERSIONS, create, install
from tests.run import EXTRAS

HEADER = "# The versions that the tests pass with. Written by: python3 .ci/renew_versions.py\n"


def main(options):
    target = ROOT / TESTED_VERSIONS
    with TemporaryDirectory() as folder:
        python = create(Path(folder, "environment"))  # the tests' own may not install just now
        install(python, "uv")
        command = [python, "-m", "uv", "pip", "compile", ROOT / "pyproject.toml", "--quiet"]
        command += ["--universal", "--python-version=3.11", "--output-file", target]
        command += ["--no-header", "--no-annotate", *(f"--extra={name}" for name in EXTRAS)]
        if code := subprocess.call([*command, *options]):
            sys.exit(code)
    target.write_text(HEADER + target.read_text(encoding="utf-8"), encoding="utf-8")


if __name__ == "__main__":
    main(sys.argv[1:])
