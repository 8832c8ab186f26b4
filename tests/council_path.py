"""From dropping a service's files to the council's PDF. A test and a benchmark both walk it."""

import time

from playwright.sync_api import expect

MOST_CLICKS, MOST_SECONDS = 10, 180
_COUNT_CLICKS = """() => {
    window.clicks = 0;
    document.addEventListener("pointerdown", () => window.clicks++, true);
}"""


def walk_to_the_report(planner, files, unit_types, folder, *, after_each=lambda step: None):
    """Gives the PDF, the clicks that the browser saw, and the seconds of each step."""
    page, seconds = planner.page, {}
    patience = 1000 * 4 * MOST_SECONDS  # so that a slow machine gives a figure, and no error

    def button(name):
        return page.get_by_role("button", name=name).locator("visible=true").first

    def done(step, offered):
        """A step is over once the next is on offer."""
        expect(offered).to_be_enabled(timeout=patience)
        planner.wait()
        seconds[step] = time.perf_counter() - began - sum(seconds.values())
        after_each(step)

    page.evaluate(_COUNT_CLICKS)
    began = time.perf_counter()
    planner.drop(*files)
    for name in unit_types:
        planner.main.locator(".st-key-files").get_by_text(name, exact=True).click()
        planner.settle()
    step = "Read the files"
    for name, next_step in (
        ("Build the region", "Build the region, and see what happened"),
        ("Next: test the model", "Fit and prove the baseline"),
        ("Use this baseline", "Put it to use"),
        ("Next: recommend a plan", "Recommend"),
        ("Next: the report", "Write the report"),
    ):
        done(step, button(name))
        button(name).click()
        step = next_step
    done(step, button("Download PDF"))
    pdf = planner.download("Download PDF", folder)
    return pdf, page.evaluate("window.clicks"), seconds
