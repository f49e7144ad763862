"""The explorers' JavaScript gives paperlib's numbers."""

import json

import numpy as np
import pytest
from helpers import AGE, ASFR, PAPERS
from playwright.sync_api import expect
from pytest import approx

from paperlib import Couples, NetMaternity, Policy, renewal
from paperlib.inputs.chapters import chapter


def own(name):
    return chapter(name).read().one().data


def results(page):
    return json.loads(page.get_attribute(".explorer", "data-results"))


def scenarios(page, count):
    """Move every slider to a seeded random step; yield the settings and the page's results."""
    rng = np.random.default_rng(0)
    controls = json.loads(page.get_attribute(".explorer", "data-spec"))["controls"]
    for _ in range(count):
        values = {}
        for name, _, low, high, step, _ in (c for c in controls if len(c) > 2):
            values[name] = round(low + step * int(rng.integers(round((high - low) / step) + 1)), 6)
            page.fill(f"#explorer-{name}", f"{values[name]:g}")
        yield values, results(page)


@pytest.mark.parametrize("name", ["varanasi", "uttar-pradesh"])
@pytest.mark.parametrize("pasted", ["", "52\t211\t174\t93\t41\t13\t3", ", ".join(map(str, ASFR))])
def test_policies(visit, name, pasted):
    page, rates, seen = visit(f"notebooks/{name}.html"), own(name), set()
    women = rates.net_maternity
    if pasted:
        page.fill("#explorer-rates", pasted)
        women = NetMaternity.from_rates(AGE, ASFR, rates.life_table.person_years([*AGE, 50]) / 5)
    for v, shown in scenarios(page, 30):
        ages = np.cumsum([v["start"], v["after"], v.get("pause", 0)])
        policy = Policy.restart(*ages, v["stopping"], min(v.get("restarting", 0), v["stopping"]))
        needed = women.users_needed(policy, v["target"])
        seen.add(shown["status"])
        assert shown["status"] == needed.status
        assert shown["share"] == (approx(needed.share) if needed.feasible else None)
        assert shown["r"] == approx(women.growth_rate())
        if not needed.feasible:
            assert shown["lowest"] == approx(needed.lowest_rate)
    assert len(seen) >= 3


def test_uttar_pradesh_opens_on_the_papers_policy_of_stopping_and_restarting(visit):
    page, women = visit("notebooks/uttar-pradesh.html"), own("uttar-pradesh").net_maternity
    answer = page.locator(".explorer .answer")

    def needed(restarting):
        return approx(women.users_needed(Policy.restart(20, 25, 30, 0.4, restarting), 0.02).share)

    assert results(page)["share"] == needed(0.3)
    expect(page.locator(".explorer path")).to_have_count(3)
    expect(answer).not_to_contain_text("Only those who stopped")
    page.fill("#explorer-restarting", "0.6")
    assert results(page)["share"] == needed(0.4)
    expect(answer).to_contain_text("Only those who stopped can restart, so 40% do.")


def test_sterilisation(visit):
    gupta = own("sterilisation").but(birth_correction=1.1)
    for v, shown in scenarios(visit("notebooks/sterilisation.html"), 30):
        eligible = gupta.eligible + v["waived"] * (1 - gupta.eligible)
        wives = gupta.but(eligible=eligible, first_age=v["first"])
        run = wives.programme(v["years"], rate_per_1000=v["rate"])
        expected = {
            "birthRate": run.birth_rate[-1],
            "drop": run.drop[-1],
            "floor": wives.floor()[0],
        }
        assert shown == approx(expected)


def test_couples(visit):
    base = own("couples-protected").couples
    for v, shown in scenarios(visit("notebooks/couples-protected.html"), 10):
        protected = base.couples * [v[f"p{i}"] / 100 for i in range(6)]
        assert 0 <= shown["fall"] <= 1
        beta = 1 if shown["isLimited"] else v["beta"]
        couples = Couples(base.couples, protected, base.fertility, beta * base.fertility)
        expected = [couples.share_protected, couples.standard_share()]
        assert [shown["plain"], shown["standard"]] == approx(expected)
        assert shown["isLimited"] or shown["fall"] == approx(couples.fall_in_births)


@pytest.mark.parametrize("beta", ["0.5", "1.5"])
def test_if_all_couples_are_protected_there_are_no_births_whatever_beta_is(visit, beta):
    page = visit("notebooks/couples-protected.html?" + "&".join(f"p{i}=100" for i in range(6)))
    page.fill("#explorer-beta", beta)
    assert results(page)["fall"] == approx(1)


@pytest.mark.parametrize(
    "name, as_in_the_text",
    [
        ("varanasi", "61.0%"),
        ("uttar-pradesh", "63.3%"),
        ("sterilisation", "is 29.2, a drop of 26.5%. The floor is 23.2"),
        ("couples-protected", "22.8% of couples are protected, and births fall by 18.0%"),
        ("projection", "R₀ is 2.14"),
    ],
)
def test_an_explorer_opens_on_the_chapters_figures(visit, name, as_in_the_text):
    expect(visit(f"notebooks/{name}.html").locator(".answer")).to_contain_text(as_in_the_text)


def test_projection(visit):
    rates = own("projection")
    base = rates.net_maternity
    for v, shown in scenarios(visit("notebooks/projection.html"), 15):
        women = NetMaternity(base.age, base.births / base.tail(v["r"]))
        size = renewal(women, rates.full_life_table(), v["years"])[2][-1]
        assert shown == approx({"size": size, "nrr": women.nrr})


@pytest.mark.parametrize("name", PAPERS)
def test_keyboard_address_reset_and_print(visit, served, name):
    page = visit(f"notebooks/{name}.html")
    chart, still = page.locator(".explorer svg"), page.locator(".has-explorer > img")
    first, drawn = results(page), chart.inner_html()
    page.locator(".explorer input").first.focus()
    page.keyboard.press("ArrowRight")
    page.keyboard.press("Tab")
    page.keyboard.press("ArrowLeft")
    page.wait_for_url(f"**/{name}.html?*&*")
    assert results(page) != first and chart.inner_html() != drawn
    assert results(visit(page.url.removeprefix(served))) == results(page)
    page.get_by_role("button", name="Reset").press("Enter")
    assert results(page) == first
    expect(still).to_be_hidden()
    page.emulate_media(media="print")
    expect(still).to_be_visible()
    expect(chart).to_be_hidden()


@pytest.mark.parametrize(
    "pasted, said",
    [
        ("1 2 3", "there are 3"),
        ("10 30 30 15 10 4 1", "percentage distribution"),
        ("<b>1</b> 2 3 4 5 6 7", "“<b>1</b>” is not a rate"),
    ],
)
def test_bad_rates_get_a_message_and_no_number(visit, pasted, said):
    page = visit("notebooks/varanasi.html")
    page.fill("#explorer-rates", pasted)
    expect(page.locator(".explorer .answer")).to_contain_text(said)
    assert page.get_attribute(".explorer", "data-results") is None


def test_the_instructors_first_scenario_is_out_of_reach(visit):
    page = visit("book/instructors.html")
    page.get_by_role("link", name="Zero growth from age 30").click()
    expect(page.locator(".explorer .answer")).to_contain_text("Out of reach")
