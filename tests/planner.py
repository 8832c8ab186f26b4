"""The real server, and a planner's clicks in it. The benchmarks use these too."""

import os
import re
import sys
import time
from contextlib import contextmanager, suppress

from playwright.sync_api import Error, expect

from tests.browser import NAMED_LAYERS, map_frame
from tests.serving import free_port, serving
from tests.support import ROOT

PATIENCE_MS = 40_000
PAGE_OF = dict.fromkeys(("New region", "Operations", "Sites", "Project"), "Data")
PAGE_OF |= dict.fromkeys(("Side by side", "Sweep", "Stress test"), "Compare")
expect.set_options(timeout=PATIENCE_MS)


@contextmanager
def dashboard_server(data_folder=None, **environment):
    """Yields the address of a dashboard that is ready. Its maps ask for no tiles."""
    environment = {"EMSCORE_TILE_URL": "off"} | environment
    command, port = [sys.executable, "-m", "dashboard.server", "--no-browser"], free_port()
    with serving(command, port, cwd=ROOT, env=os.environ | environment, data_folder=data_folder):
        yield f"http://127.0.0.1:{port}"


class Planner:
    def __init__(self, page, url):
        self.page = page
        page.set_default_timeout(PATIENCE_MS)
        page.goto(url)
        self.main = page.get_by_test_id("stMain")
        self.sidebar = page.get_by_test_id("stSidebar")

    def settle(self):
        """Wait until the page has stopped running. Widgets send their value after a short pause."""
        app = self.page.get_by_test_id("stApp")
        for _ in range(2):
            self.page.wait_for_timeout(150)
            expect(self.page.locator(".st-key-judging")).to_have_count(0)  # the expected figures
            expect(app).to_have_attribute("data-test-script-state", "notRunning")

    def field(self, label):
        return self.page.locator(f'input[aria-label="{label}"]:visible').first

    def choose(self, label, option):
        self.field(label).click()
        self.field(label).fill(option)
        self.page.get_by_role("option", name=option).first.click()
        self.settle()

    def type(self, label, text):
        self.field(label).fill(str(text))
        self.field(label).press("Enter")
        self.settle()

    def press(self, name):
        self.page.get_by_role("button", name=name).locator("visible=true").first.click()
        self.settle()

    def click(self, text):
        self.page.get_by_text(text, exact=True).locator("visible=true").first.click()
        self.settle()

    def go(self, name):
        """To a page, or to a part of one."""
        part = self.main.get_by_role("radio", name=name, exact=True)
        if name not in PAGE_OF or not part.count():
            links = self.page.get_by_test_id("stTopNavLink").locator("visible=true")
            links.get_by_text(PAGE_OF.get(name, name), exact=True).first.click()
            self.settle()
        if name in PAGE_OF and not part.is_checked():
            part.click()
            self.settle()

    def upload(self, label, path):
        box = self.page.get_by_test_id("stFileUploader").filter(
            has=self.page.get_by_text(label, exact=True)
        )
        with self.page.expect_response(re.compile("/upload_file/")):  # no script runs until then
            box.locator("input[type=file]").set_input_files(path)
        self.settle()
        expect(self.page.get_by_role("progressbar")).to_have_count(0)

    def drop(self, *paths, purpose=None):
        """On the Data page. With a `purpose`, such as "Call log", the guess is corrected to it."""
        self.upload("Drop all your files here", list(paths))
        for path in paths:
            field = self.main.get_by_role("combobox", name=f"What {path.name} is")
            expect(field).to_be_visible()
            if purpose and field.input_value() != purpose:
                field.click()
                self.page.get_by_role("option", name=purpose).click()
        self.wait()

    def solve(self):
        self.press(re.compile(r"Solve$"))
        self.wait()

    def wait(self):
        """For the plan, which may be Recommend's, and for its figures."""
        self.settle()
        expect(self.main.get_by_role("progressbar")).to_have_count(0, timeout=3 * PATIENCE_MS)
        self.settle()

    def use(self, model):
        """In place of Recommend, whose every search takes seconds."""
        self.choose("What matters most", f"({model})")
        self.solve()

    def sees(self, text):
        expect(self.main.get_by_text(text).locator("visible=true").first).to_be_visible()

    def does_not_see(self, text):
        expect(self.main.get_by_text(text).locator("visible=true")).to_have_count(0)

    def all_free(self):
        """The figures with every vehicle free: the share in time, the mean and the worst time."""
        text = self.main.locator(".st-key-all_free").inner_text()
        return re.search(r": (\S+) within .*, mean (.*), worst (.*)\.", text).groups()

    def figure(self, label):
        self.settle()
        metric = self.page.get_by_test_id("stMetric").filter(has_text=label)
        return metric.get_by_test_id("stMetricValue").first.inner_text()

    @property
    def map(self):
        return map_frame(self.page)

    def layers(self, wait_for="stations"):
        # Just after a change of page, Streamlit may mount the frame a second time.
        self.page.wait_for_function("document.querySelector('iframe[title*=st_folium]')")
        deadline = time.monotonic() + PATIENCE_MS / 1000
        while time.monotonic() < deadline:
            with suppress(Error):
                if wait_for in (drawn := self.map.evaluate(NAMED_LAYERS)):
                    return drawn
            self.page.wait_for_timeout(50)
        raise AssertionError(f"the layer {wait_for!r} was never drawn")

    def download(self, button, folder):
        with self.page.expect_download() as download:
            self.page.get_by_role("button", name=button).click()
        path = folder / download.value.suggested_filename
        download.value.save_as(path)
        return path
