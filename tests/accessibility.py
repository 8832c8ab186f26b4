"""axe-core's verdict on a page, by the rules of WCAG 2.1 at levels A and AA."""

from axe_playwright_python.sync_playwright import Axe

OPTIONS = {
    "runOnly": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"],
    "resultTypes": ["violations"],
    "iframes": False,  # each is checked by itself
}


def violations(page):
    """A line for each fault in the page and in its frames."""
    frames = [it for it in page.frames if it is page.main_frame or it.frame_element().is_visible()]
    return [
        f"{rule['id']}: {node['html'][:260]} {node['failureSummary'][:230]}"
        for frame in frames
        for rule in Axe().run(frame, options=OPTIONS).response["violations"]
        for node in rule["nodes"]
    ]
