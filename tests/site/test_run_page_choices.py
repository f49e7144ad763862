"""The Run page keeps what its user chose and made."""

from playwright.sync_api import expect
from run_page import answer, opened, press


def test_back_returns_to_the_report_and_its_settings(browser, offline, pyodide):
    with opened(browser, offline, pyodide) as seen:
        page = seen.page
        page.check("[value=country]")
        page.select_option("[name=country]", "Côte d'Ivoire")
        page.fill("#varanasi-start_age", "22")
        assert not press(page)
        before = answer(page).inner_text()
        assert "Côte d'Ivoire" in before

        page.goto(f"{offline}book/instructors.html")
        page.get_by_role("link", name="how long would it take in Nigeria?").click()
        expect(page.locator("[name=country]")).to_have_value("Nigeria")
        expect(page.locator("#run-result")).to_be_hidden()
        page.go_back()
        page.go_back()
        expect(answer(page)).to_have_text(before)
        expect(page.locator("#varanasi-start_age")).to_have_value("22")
        expect(page.locator("[name=country]")).to_have_value("Côte d'Ivoire")


def test_a_country_that_cannot_answer_a_question_is_kept_and_the_page_says_why(visit):
    page = visit("book/run.html?chapter=varanasi&source=country&country=Nigeria")
    page.select_option("[name=chapter]", "plan")
    expect(page.locator("#run-no-country")).to_contain_text("the UN's for Nigeria")
    assert "the UN's for Nigeria" in press(page)
    page.select_option("[name=chapter]", "projection")
    expect(page.locator("#run-no-country")).to_be_hidden()
    expect(page.locator("[value=country]")).to_be_checked()
    expect(page.locator("[name=country]")).to_have_value("Nigeria")


def test_questions_are_listed_by_what_they_need_and_countries_by_their_names(visit):
    page = visit("book/run.html?source=country&country=Bosnia_and_Herzegovina")
    expect(page.locator("optgroup[label*='only a TFR'] option")).to_have_attribute(
        "value", "states"
    )
    expect(page.locator("[name=country]")).to_have_value("Bosnia and Herzegovina")
    assert "_" not in page.inner_text("[name=country]")
