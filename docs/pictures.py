"""Take the manual's pictures, by a planner's clicks on the first example: python -m docs.pictures

Run it with the tests' Python. It replaces the files in docs/pictures, and takes a few minutes.
"""

from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image
from playwright.sync_api import expect, sync_playwright

from tests.browser import launch, offline_context
from tests.planner import Planner, dashboard_server
from tests.support import ROOT

FOLDER = Path(__file__).with_name("pictures")
EXAMPLE = ROOT / "data" / "coquimbo"
WIDTH, HEIGHT, TOP_BAR = 1400, 860, 60
PATIENCE_MS = 600_000  # the engines may have to be compiled first


class Photographer(Planner):
    """A planner who waits for the page, and keeps a picture of it."""

    def wait(self) -> None:
        """Until nothing runs: a search may be followed by its simulation."""
        working = self.main.get_by_role("progressbar").or_(self.page.locator(".st-key-judging"))
        for _ in range(3):
            self.page.wait_for_timeout(700)
            expect(working).to_have_count(0, timeout=PATIENCE_MS)
            self.settle()

    def do(self, button: str) -> None:
        """Press a button that starts long work."""
        self.press(button)
        self.wait()

    def shoot(self, name: str, *, below: str | None = None, height: int = HEIGHT) -> None:
        """The window, or without the sidebar what starts at the selector `below`."""
        self.wait()
        clip = {"x": 0.0, "y": 0.0, "width": WIDTH, "height": height}
        if below:
            part = self.page.locator(below).first
            part.evaluate(f"it => it.style.scrollMarginTop = '{TOP_BAR + 10}px'")
            part.evaluate("it => it.scrollIntoView()")
        else:
            self.main.evaluate("it => it.scrollTo(0, 0)")
        self.page.mouse.move(0, 0)
        self.page.evaluate("document.activeElement.blur()")
        self.page.wait_for_timeout(2000)  # maps and charts are painted after the page has run
        if below and (box := part.bounding_box()):
            clip = {"x": box["x"] - 8, "y": box["y"] - 8, "width": box["width"] + 16}
            clip["height"] = min(height, box["height"] + 16)
        picture = Image.open(BytesIO(self.page.screenshot(clip=clip))).convert("RGB")
        small = picture.quantize(256, Image.Quantize.MAXCOVERAGE, 2, dither=Image.Dither.NONE)
        small.save(FOLDER / f"{name}.png", optimize=True)
        print(name, flush=True)


def first_screen(it: Photographer) -> None:
    expect(it.page.locator(".st-key-advice")).to_be_visible(timeout=PATIENCE_MS)
    it.shoot("plan")
    it.shoot("moves", below=".st-key-details")


def data(it: Photographer) -> None:
    it.go("New region")
    it.drop(*(EXAMPLE / name for name in ("made-up-calls.csv.gz", "sites.csv", "roads.parquet")))
    it.shoot("data")


def today(it: Photographer) -> None:
    it.go("Today")
    it.shoot("today")
    it.do("Next: test the model")
    it.shoot("baseline")
    it.do("Use this baseline")
    it.do("Next: recommend a plan")


def what_if(it: Photographer) -> None:
    it.go("What if")
    it.wait()
    it.do("Apply")
    it.shoot("edit")
    it.do("Undo")
    it.click("The world")
    it.wait()
    it.do("Add")
    it.shoot("world")


def compare(it: Photographer) -> None:
    it.go("Side by side")
    it.do("Compare")
    it.shoot("compare")
    it.go("Sweep")
    it.do("Run the sweep")
    it.shoot("sweep")
    it.go("Stress test")
    it.shoot("stress")


def report(it: Photographer) -> None:
    it.go("Plan")
    it.wait()
    it.do("Next: the report")
    it.shoot("report")


def service(it: Photographer) -> None:
    def shoot(name: str) -> None:
        it.shoot(name, below=".st-key-details", height=HEIGHT - TOP_BAR)

    it.go("Plan")
    it.wait()
    it.click("Service")
    it.click("Roster")
    it.do("Find roster")
    shoot("roster")
    it.click("Units and hours")
    shoot("units")
    it.click("Move-up")
    it.do("Make a posting table")
    shoot("move-up")
    it.click("Kinds and prices")
    it.type("Cost of a unit hour", 120)
    it.wait()
    it.click("Cost")
    it.do("Add these fleets")
    shoot("cost")


STEPS = (first_screen, data, today, what_if, compare, report, service)


def main() -> None:
    FOLDER.mkdir(exist_ok=True)
    with TemporaryDirectory() as work, dashboard_server(work) as url, sync_playwright() as driver:
        window = offline_context(launch(driver), width=WIDTH, height=HEIGHT)
        photographer = Photographer(window.page, url)
        for step in STEPS:
            step(photographer)


if __name__ == "__main__":
    main()
