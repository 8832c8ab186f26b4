"""From dropping San Francisco's three files to the council's PDF, in Chromium.

python -m benchmarks.council_path [--keep FOLDER]
"""

import argparse
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import sync_playwright
from pypdf import PdfReader

from benchmarks.reference import reference_path
from benchmarks.table import heading, row
from tests.browser import launch, offline_context
from tests.council_path import MOST_CLICKS, MOST_SECONDS, walk_to_the_report
from tests.planner import Planner, dashboard_server

FILES = ("calls.csv", "stations.csv", "roads.zip")
AMBULANCES = ("MEDIC", "PRIVATE")
WANTED = ("Today's performance", "Does the model reproduce today?", "“Recommend")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--keep", type=Path, help="a folder for the PDF and each step's picture")
    keep = parser.parse_args().keep
    files = [reference_path(f"san_francisco/{name}") for name in FILES]
    with sync_playwright() as playwright, TemporaryDirectory() as folder, dashboard_server() as url:
        planner = Planner(offline_context(launch(playwright)).page, f"{url}/data")

        def picture(step: str) -> None:
            if keep:
                planner.page.screenshot(path=keep / f"{step}.png")

        pdf, clicks, seconds = walk_to_the_report(
            planner, files, AMBULANCES, keep or Path(folder), after_each=picture
        )
        text = " ".join(page.extract_text() for page in PdfReader(pdf).pages)
    heading()
    for step, took in seconds.items():
        print(f"| {step} | {took:.0f} s | | |")
    whole, lacking = sum(seconds.values()), [it for it in WANTED if it not in text]
    row("From the drop to the PDF", f"{whole:.0f} s", f"{MOST_SECONDS} s", whole <= MOST_SECONDS)
    row("Clicks", str(clicks), str(MOST_CLICKS), clicks <= MOST_CLICKS)
    row("Parts that the PDF lacks", ", ".join(lacking) or "None", "None", not lacking)


if __name__ == "__main__":
    main()
