"""A student's work in a live notebook is never lost, and the bar says what is wrong."""

import re

import pytest
from live_page import GUPTA, IS_SAVED, NOTEBOOK, PATIENCE, new_profile, retype, wait_until_run
from playwright.sync_api import expect

COUPLES = "live/notebooks/index.html?path=couples-protected.ipynb"
EXERCISE = f"{COUPLES}&exercise=couples-hand"
ANSWER = "my_plain_share = 0.4242"


def answered(context, address):
    page = context.new_page()
    page.goto(address)
    page.wait_for_selector("#live-download:enabled")
    retype(page, re.compile("^my_plain_share = "), ANSWER)
    page.wait_for_function(IS_SAVED)
    return page


def holds_the_answer(page):
    page.wait_for_selector("#live-download:enabled")
    return ANSWER in page.evaluate(NOTEBOOK)


def rename(page, name):
    page.click("#live-rename")
    page.locator(".jp-Dialog input").fill(name)
    page.keyboard.press("Enter")


def test_typing_while_python_loads_keeps_the_cursor(browser, offline):
    with new_profile(browser, offline) as context:
        page = context.new_page()
        page.goto(offline + EXERCISE)
        page.wait_for_selector("#live-download:enabled")
        retype(page, re.compile("^my_plain_share = "), "my_plain_share = 60 /")
        assert page.get_attribute("#live-bar", "data-state") != "ready"
        wait_until_run(page)
        page.wait_for_timeout(500)
        page.keyboard.type(" 200")
        assert "my_plain_share = 60 / 200" in page.evaluate(NOTEBOOK)
        link = page.get_by_role("link", name="Gupta's model of sterilisation")
        expect(link).to_have_attribute("href", f"{offline}notebooks/sterilisation.html")


def test_a_renamed_notebook_reloads_downloads_and_opens_from_the_class_link(browser, offline):
    with new_profile(browser, offline) as context:
        page = answered(context, offline + EXERCISE)
        rename(page, "Asha Rao")
        page.wait_for_url("**/index.html?path=Asha+Rao.ipynb*")
        page.wait_for_function(IS_SAVED)
        page.reload()
        assert holds_the_answer(page)
        with page.expect_download() as download:
            page.click("#live-download")
        assert download.value.suggested_filename == "Asha Rao.ipynb"

        page.on("dialog", lambda dialog: dialog.accept())
        page.goto(offline + COUPLES, wait_until="commit")
        assert holds_the_answer(page)
        with page.expect_navigation():
            page.click("#live-reset")
        assert not holds_the_answer(page) and "couples-protected" in page.url


def test_no_notebook_takes_the_name_of_another_or_is_saved_as_a_copy(browser, offline):
    with new_profile(browser, offline) as context:
        first = answered(context, offline + EXERCISE)
        rename(first, "Asha.ipynb")
        first.wait_for_url("**/index.html?path=Asha.ipynb*")
        first.wait_for_function(IS_SAVED)
        first.close()
        page = context.new_page()
        page.goto(offline + GUPTA)
        for taken in ("Asha", "plan.ipynb"):
            rename(page, taken)
            expect(page.locator(".jp-Dialog")).to_contain_text("Another notebook is called")
            page.keyboard.press("Escape")
        expect(page.get_by_role("menuitem", name="File")).to_have_count(0)
        assert "save-as" not in page.evaluate(
            "jupyterapp.commands.keyBindings.map(k => k.command) + ''"
        )
        page = context.new_page()
        page.goto(offline + COUPLES, wait_until="commit")
        assert holds_the_answer(page)


def test_the_link_to_the_book_saves_what_was_just_typed(browser, offline):
    with new_profile(browser, offline) as context:
        page = context.new_page()
        page.goto(offline + EXERCISE)
        page.wait_for_selector("#live-download:enabled")
        retype(page, re.compile("^my_plain_share = "), ANSWER)
        page.get_by_role("link", name="← The book").click()
        page.wait_for_url("**/couples-protected.html")
        page.goto(offline + COUPLES)
        assert holds_the_answer(page)


def test_a_second_tab_waits_and_then_has_the_first_ones_answer(browser, offline):
    with new_profile(browser, offline) as context:
        first = answered(context, offline + EXERCISE)
        second = context.new_page()
        second.goto(offline + COUPLES, wait_until="commit")
        expect(second.get_by_role("heading")).to_have_text("This notebook is open in another tab")
        first.close()
        assert holds_the_answer(second)


def test_after_a_restart_the_bar_says_so_and_run_all_works(browser, offline):
    with new_profile(browser, offline) as context:
        page = context.new_page()
        page.goto(offline + COUPLES)
        status = page.locator("#live-status")
        wait_until_run(page)
        retype(page, re.compile("^N, n, F = "), "while True: pass")
        page.click("#live-run")
        page.get_by_role("menuitem", name="Kernel").click()
        page.get_by_role("menuitem", name="Restart Kernel…").click()
        page.locator(".jp-Dialog").get_by_role("button", name="Confirm").click()
        expect(status).to_contain_text("Python was restarted", timeout=PATIENCE)
        retype(page, "while True: pass", 'N, n, F = tenth["N"], tenth["n"], tenth["F"]')
        page.click("#live-run")
        wait_until_run(page)


@pytest.mark.parametrize(
    "address, blocked, said",
    [
        (COUPLES, "**/pyodide/**", "Python could not be fetched"),
        (COUPLES, "**/pyodide/pandas*", "Python could not be fetched"),
        (COUPLES.replace("couples-protected", "coupels"), "none", "no notebook “coupels.ipynb”"),
        (COUPLES.partition("?")[0], "none", "There is no notebook"),
    ],
)
def test_the_bar_says_why_nothing_runs(browser, offline, address, blocked, said):
    context = browser.new_context()
    context.route(blocked, lambda route: route.abort())
    page = context.new_page()
    page.goto(offline + address)
    expect(page.locator("#live-status")).to_contain_text(said, timeout=90_000)
    context.close()
