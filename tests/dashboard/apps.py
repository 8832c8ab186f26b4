"""The dashboard without a browser, in Streamlit's AppTest."""

from streamlit.testing.v1 import AppTest
from streamlit.util import calc_hash

from tests.support import ROOT


def opened(route, **state):
    """In a new tab, which is what a reload gives."""
    app = AppTest.from_file(ROOT / "dashboard/app.py", default_timeout=60)
    for key, value in state.items():
        app.session_state[key] = value
    if route in ("region", "operations", "project"):
        route, app.query_params["part"] = "data", route
    app._page_hash = calc_hash(route)  # switch_page would first run, and solve, the Plan page
    return settled(app, **state)


def settled(app, **state):
    for _ in range(2):
        app.run()
        work = app.session_state["workspace"]
        for job in (work.building, work.task("history").job, work.task("baseline").job):
            if job:
                job.wait()
        for key, value in state.items():  # a test's tabs do not remember which is open
            app.session_state[key] = value
    assert not app.exception
    return app


def labelled(widgets, label):
    return next(it for it in widgets if it.label == label)


def words(app):
    kinds = (app.markdown, app.caption, app.success, app.warning, app.error)
    return " ".join(it.value for kind in kinds for it in kind).replace("\\", "")


def dropped(app, *files):
    """On the Data page. A file is its name, its bytes and a media type."""
    labelled(app.file_uploader, "Drop all your files here").set_value(list(files)).run()
    if job := app.session_state["pending"].guessing:
        job.wait()
        app.run()
    assert not app.exception
    return app
