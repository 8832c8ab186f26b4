import pytest

from tests.accessibility import violations

pytestmark = pytest.mark.browser
CUT_SHORT = "(all) => all.filter((it) => it.scrollWidth > it.clientWidth).map((it) => it.innerText)"


def test_every_page_passes_axe_in_both_themes_and_the_headline_fits_820_px(planner):
    page = planner.page
    page.set_viewport_size({"width": 820, "height": 768})
    planner.settle()
    texts = page.locator('.st-key-figures [data-testid="stMetric"] :is(p, div)')
    assert texts.count() > 8
    assert texts.evaluate_all(CUT_SHORT) == []

    page.set_viewport_size({"width": 1366, "height": 768})
    planner.settle()
    links, inks = page.get_by_test_id("stTopNavLink").locator("visible=true"), set()
    assert links.count() >= 6
    for position in range(links.count()):
        links.nth(position).press("Enter")
        planner.wait()  # what is out of date is faint on purpose
        for scheme in ("light", "dark"):
            page.emulate_media(color_scheme=scheme)
            planner.settle()
            inks.add(page.get_by_test_id("stApp").evaluate("it => getComputedStyle(it).color"))
            assert (page.url, scheme, violations(page)) == (page.url, scheme, [])
    assert len(inks) == 2
