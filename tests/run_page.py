"""Steps on the Run page, for the browser tests. Requests for Pyodide get a local copy."""

import io
import re
import zipfile
from contextlib import contextmanager
from types import SimpleNamespace

import pandas as pd
from playwright.sync_api import expect

from paperlib.site import runtime

PATIENCE = 240_000
OPTION = re.compile(r"(?<![\w-])(--[a-z]+|-p )")


@contextmanager
def opened(browser, served, pyodide, width=1280):
    """Yield the page and its requests. While `reachable` is false, Pyodide's host is down."""
    context = browser.new_context(viewport={"width": width, "height": 800})
    seen = SimpleNamespace(requests=[], errors=[], reachable=True)

    def answer(route):
        name = route.request.url.removeprefix(runtime.OFFICIAL)
        if seen.reachable and "/" not in name and (pyodide / name).is_file():
            kind = {"mjs": "text/javascript", "wasm": "application/wasm"}.get(name.split(".")[-1])
            allowed = {"Access-Control-Allow-Origin": "*"}
            route.fulfill(path=pyodide / name, content_type=kind, headers=allowed)
        else:
            route.abort()

    context.route(lambda url: url.startswith("http") and not url.startswith(served), answer)
    context.on("request", lambda request: seen.requests.append(request))
    seen.page = context.new_page()
    seen.page.on("pageerror", lambda error: seen.errors.append(str(error)))
    seen.page.on("dialog", lambda dialog: (seen.errors.append("dialog"), dialog.dismiss()))
    seen.page.goto(f"{served}book/run.html")
    yield seen
    context.close()
    assert not seen.errors


def press(page, button="run"):
    """Press a button and wait; return the error, if one is shown."""
    page.click(f"[name={button}]")
    return wait(page)


def wait(page):
    """Whatever comes, neither the page nor its report may name an option of the command line."""
    page.wait_for_selector("[name=run][aria-disabled=false]", timeout=PATIENCE)
    assert not OPTION.search(page.text_content("#run"))
    if page.is_visible("#run-result"):
        expect(report_in(page).locator("h1")).to_be_visible()
        words = report_in(page).locator("body").text_content()
        assert not [line for line in words.splitlines() if OPTION.search(line)]
    return page.inner_text("#run-error") if page.is_visible("#run-error") else ""


def report_in(page):
    return page.frame_locator("#run-result iframe")


def answer(page):
    return report_in(page).locator("blockquote")


def assert_answers_as(page, outcome):
    """The page shows the answer that the command line gives."""
    assert outcome.answer
    expect(answer(page)).to_have_text(outcome.answer)


def downloaded(page, name):
    with page.expect_download() as download:
        page.click(f"a[download='{name}']")
    return io.BytesIO(download.value.path().read_bytes())


def headline(page, table="headline"):
    archive = zipfile.ZipFile(downloaded(page, "report.zip"))
    return pd.read_csv(archive.open(f"tables/{table}.csv")).iloc[0]


def assert_same_as(page, folder):
    ours = zipfile.ZipFile(downloaded(page, "report.zip"))
    tables = sorted(f"tables/{path.name}" for path in (folder / "tables").iterdir())
    assert tables == sorted(name for name in ours.namelist() if re.match(r"tables/.", name))
    for name in tables:
        pair = pd.read_csv(ours.open(name)), pd.read_csv(folder / name)
        pd.testing.assert_frame_equal(*pair, rtol=1e-9, atol=1e-12, check_dtype=False, obj=name)
