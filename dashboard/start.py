"""Open the dashboard from a checkout, installing what it needs: python3 dashboard/start.py"""

import sys
from pathlib import Path

if __name__ == "__main__":
    sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
    from dashboard.launch.environment import hand_over, prepare

    # uv leaves compiling to the first import, which would hold up the first page.
    python = prepare("dashboard", precompile=True)
    # -P: files in the working folder must not stand in for the installed packages.
    hand_over(python, "-P", "-m", "dashboard.server", *sys.argv[1:])
