"""Steps in a live notebook, for the browser tests."""

import json
import re
from contextlib import contextmanager

from playwright.sync_api import expect

PATIENCE = 300_000
GUPTA = "live/notebooks/index.html?path=sterilisation.ipynb"
NOTEBOOK = "JSON.stringify(jupyterapp.shell.currentWidget.context.model.toJSON())"
IS_SAVED = "!jupyterapp.shell.currentWidget.context.model.dirty"


@contextmanager
def new_profile(browser, root):
    """A request that fails or leaves the site, or a script's error, fails the test."""
    context, faults = browser.new_context(viewport={"width": 1280, "height": 900}), []

    def note_if_outside(request):
        if request.url.startswith("http") and not request.url.startswith(root):
            faults.append(f"outside: {request.url}")

    context.on("request", note_if_outside)
    context.on("response", lambda got: got.status >= 400 and faults.append(got.url))
    context.on("weberror", lambda error: faults.append(str(error.error)))
    context.set_default_timeout(60_000)
    yield context
    context.close()
    assert not faults


def wait_until_run(page):
    expect(page.locator("#live-status")).to_have_text(re.compile("Ready|stopped"), timeout=PATIENCE)
    assert page.get_attribute("#live-bar", "data-state") == "ready", outputs(page, "error")


def outputs(page, kind):
    cells = json.loads(page.evaluate(NOTEBOOK))["cells"]
    return [o for cell in cells for o in cell.get("outputs", []) if o["output_type"] == kind]


def cell_with(page, code):
    return page.locator(".jp-CodeCell", has=page.locator(".cm-line", has_text=code))


def retype(page, old_line, new_line):
    page.locator(".cm-line", has_text=old_line).first.click()
    for key in ("Home", "Shift+End"):
        page.keyboard.press(key)
    page.keyboard.insert_text(new_line)
