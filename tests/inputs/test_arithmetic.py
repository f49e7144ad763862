"""Words suggest, and the numbers decide. All figures are made up."""

import numpy as np
import pandas as pd
import pytest
from helpers import AGE, ASFR, GROUPS, advised, rates, sheet
from pytest import approx

from paperlib import InputError, read
from paperlib.inputs.checks import shape

TFR = 5 * ASFR.sum()
PER_1000 = (1000 * ASFR).round()
FERTILITY = rates().drop(columns="nLx")
WOMEN = np.array([5200, 4850, 4410, 3980, 3600, 3110, 2790])
LIFE_AGES = np.array([0, 1, *range(5, 90, 5)])
MX = np.array([0.04, 0.004, *0.001 * 1.3 ** np.arange(17)])
MENS_MX = MX * np.where((LIFE_AGES >= 15) & (LIFE_AGES < 35), 2.8, 1.25)
NRR = (
    read(FERTILITY, mortality=pd.DataFrame({"age": LIFE_AGES, "mx": MX}))
    .one()
    .data.net_maternity.nrr
)
FIRST_BIRTHS = np.array([0.8, 0.5, 0.3, 0.2, 0.15, 0.1, 0.1])
ORDERS = [ASFR * FIRST_BIRTHS, ASFR * (1 - FIRST_BIRTHS) * 0.75, ASFR * (1 - FIRST_BIRTHS) * 0.25]


def text(*rows):
    return sheet(rows).to_csv(index=False, header=False)


def down(*header, columns):
    return text(*header, *zip(*columns, strict=True))


def tfrs(source, **options):
    populations = read(source, **options)
    assert not populations.problems
    return {one.name: one.data.tfr for one in populations}


def warnings(source, **options):
    return "\n".join(n for n in read(source, **options).notices if n.startswith("Warning"))


def long(label, parts):
    return pd.concat(FERTILITY.assign(**{label: name, "asfr": of}) for name, of in parts.items())


@pytest.mark.parametrize(
    "form, first, last",
    [
        ("De {} a {} anios", None, "45 y mas anios"),
        ("{}~{}", None, None),
        ("{}～{}歳", "19歳以下", "45歳以上"),
        ("miaka {} hadi {}", "chini ya 20", "zaidi ya 44"),
        ("от {} до {} лет", "моложе 20 лет", None),
        ("{} tot en met {} jaar", None, "45 jaar of ouder"),
        ("{}â€“{}", None, None),
    ],
)
def test_an_age_label_is_its_numbers(saved, form, first, last):
    ages = [form.format(age, age + 4) for age in AGE]
    ages[0], ages[-1] = first or ages[0], last or ages[-1]
    assert tfrs(saved(down(["?", "ASFR"], columns=[ages, ASFR]))) == approx({"": TFR})
    assert tfrs(saved(text(["Year", *ages], [2020, *ASFR]))) == approx({"2020": TFR})


def test_single_ages_in_any_words(saved):
    ages, single = [f"{age} år" for age in range(15, 50)], np.repeat(ASFR, 5)
    assert tfrs(saved(down(["Ålder", "ASFR"], columns=[ages, single]))) == approx({"": TFR})
    assert tfrs(saved(text(["Year", *ages], [2020, *single]))) == approx({"2020": TFR})


def test_a_life_table_that_starts_under_one_in_any_words():
    ages = ["Menos de 1 ano", "1 a 4 anos", *(f"{a} a {a + 4} anos" for a in LIFE_AGES[2:-1])]
    lives = pd.DataFrame({"Idade": [*ages, "85 anos e mais"], "mx": MX})
    assert read(FERTILITY, mortality=lives).one().data.net_maternity.nrr == approx(NRR)


def test_single_ages_are_preferred_unless_they_are_blank():
    single = pd.DataFrame({"age": range(15, 50), "asfr": 1.01 * np.repeat(ASFR, 5)})
    assert tfrs(pd.concat([FERTILITY, single])) == approx({"": 1.01 * TFR})
    assert tfrs(pd.concat([FERTILITY, single.assign(asfr=":")])) == approx({"": TFR})


def test_the_limits_on_shape_leave_room_for_all_the_uns_estimates(reference):
    table = pd.read_csv(reference / "wpp2019_fertility.csv.gz")
    wide = table.pivot(index=["country_code", "year"], columns="age", values="asfr")
    assert shape.is_fertility(wide.columns.to_numpy(float), wide.to_numpy()).all()


@pytest.mark.parametrize(
    "figures",
    [[18, 66, 88, 93, 92, 90, 86], [52, 48, 44, 40, 36, 31, 28], [1.1, 1.5, 2, 3, 4, 6, 9]],
    ids=["married", "people", "deaths"],
)
def test_figures_of_another_shape_are_no_fertility_unless_a_heading_says_so(saved, figures):
    for title in ("Table 1", "Fertility survey"):
        with pytest.raises(InputError, match="do not have the shape"):
            read(saved(text([title], ["Year", *GROUPS], [2020, *figures])))
    assert "do not have the shape" in warnings(
        FERTILITY.assign(asfr=np.divide(figures, 1000)), units="per-woman"
    )


def test_figures_that_only_their_shape_calls_fertility_get_a_warning(saved):
    assert "only their shape" in warnings(saved(text(["Year", *GROUPS], [2020, *ASFR])))
    assert not warnings(saved(text(["Year", "Summe", *GROUPS], [2020, 2.94, *ASFR])))


@pytest.mark.parametrize("total", ["Total", "Insgesamt", "合計"])
def test_counts_are_known_by_their_sum(saved, summary, total):
    path = saved(down(["Age", 2020], columns=[[*GROUPS, total], [*PER_1000, PER_1000.sum()]]))
    result = summary(path)
    assert result.status == 2 and "so are counts" in result.err


def test_no_advice_turns_large_counts_into_rates(saved, summary):
    for heading in (2020, "Geborene", "Births"):
        result = summary(saved(down(["Age", heading], columns=[GROUPS, 97 * PER_1000])))
        assert (result.status, advised(result.err)) == (2, [])


@pytest.mark.parametrize("label", ["TFR", "Total", "Indice conjoncturel", "Total 15-49"])
def test_a_stated_total_must_agree_whatever_it_is_called(saved, label):
    slipped = PER_1000 * [1, 1, 0.1, 1, 1, 1, 1]
    for figures, is_wrong in ((PER_1000, False), (slipped, True)):
        below = saved(down(["Age", "ASFR"], columns=[[*GROUPS, label], [*figures, 2.9]]))
        assert ("states a total of 2.9 " in warnings(below)) == is_wrong
        beside = saved(text(["Fertility"], ["Year", *GROUPS, label], [2020, *figures, 2.9]))
        assert ("states a total of 2.9 " in warnings(beside)) == is_wrong


@pytest.mark.parametrize("total", [PER_1000.sum(), 98.3, 1000 * TFR, TFR / 2.05])
def test_a_total_of_another_kind_is_no_disagreement(saved, total):
    assert not warnings(
        saved(down(["Age", "ASFR"], columns=[[*GROUPS, "Total"], [*PER_1000, total]]))
    )


def test_a_stated_total_shows_the_unit(saved, summary):
    path = saved(text(["Year", *GROUPS, "TFR"], [2020, *3 * PER_1000, round(0.3 * TFR, 2)]))
    refused = summary(path)
    assert advised(refused.err)[0] == ["--units", "per-10000"]
    assert summary(path, "--units", "per-10000").rows[0]["tfr"] == approx(0.3 * TFR)


@pytest.mark.parametrize("names", [["1", "2", "3+"], ["1. Kind", "2. Kind", "3. Kind und weitere"]])
def test_birth_orders_with_an_open_end_are_added_up(saved, names):
    table = long("Birth order", dict(zip(names, ORDERS, strict=True)))
    assert tfrs(table) == approx({"": TFR}) and "added up" in warnings(table)
    columns = {f"ASFR{name}": of for name, of in zip(("1", "2", "3p"), ORDERS, strict=True)}
    assert tfrs(pd.DataFrame({"age": GROUPS, **columns})) == approx({"": TFR})


@pytest.mark.parametrize("names", [["Primero", "Segundo", "Otros"], [1, 2, 3]], ids=str)
def test_other_parts_with_no_total_are_asked_about(saved, summary, names):
    parts = [
        0.7 * ASFR * [1.2, 1.1, 1, 1, 1, 1, 1],
        0.2 * ASFR,
        0.1 * ASFR * [0, 0.5, 1, 1, 1, 1, 1],
    ]
    path = saved(long("Orden", dict(zip(names, parts, strict=True))))
    refused = summary(path)
    assert refused.status == 2 and advised(refused.err)[0] == ["--column", "order=Orden"]
    assert summary(path, "--column", "order=Orden").rows[0]["tfr"] == approx(5 * np.sum(parts))


def test_the_rest_is_no_total():
    parts = {"Hindu": ASFR, "Muslim": 1.2 * ASFR, "All other religions": 1.1 * ASFR}
    assert list(tfrs(long("Religion", parts))) == list(parts)


ERROR = 1.96 * np.sqrt(ASFR / 5000)


@pytest.mark.parametrize(
    "header",
    [
        [["Age", "ASFR", "ASFR lower", "ASFR upper"]],
        [["Age", "ASFR", "ASFR inf", "ASFR sup"]],
        [["Age", "ASFR", "", ""], ["", "Estimate", "Lower 95% CI", "Upper 95% CI"]],
    ],
    ids=str,
)
def test_bounds_lie_on_either_side_of_an_estimate(saved, header):
    path = saved(down(*header, columns=[GROUPS, ASFR, ASFR - ERROR, ASFR + ERROR]))
    assert list(tfrs(path).values()) == approx([TFR])


def test_places_that_sound_like_bounds_or_lie_like_them_are_places(saved):
    for names in (["Upper Ria", "Lower Ria", "Coast"], [*"ABC"]):
        columns = [GROUPS, ASFR, 0.8 * ASFR, 0.9 * ASFR]
        assert (
            list(tfrs(saved(down(["Fertility rates"], ["Age", *names], columns=columns)))) == names
        )


def test_of_unknown_headings_only_a_rate_is_offered(saved, summary):
    columns = [GROUPS, (ASFR * WOMEN).round(), WOMEN, PER_1000]
    refused = summary(saved(down(["Wiek", "Urodzenia", "Kobiety", "Wsp."], columns=columns)))
    assert advised(refused.err) == [["--column", "asfr=Wsp."]]


@pytest.mark.parametrize("heading, men, women", [("Sex", 1, 2), ("Kön", "Män", "Kvinnor")])
def test_the_women_are_not_guessed_from_their_mortality(saved, summary, heading, men, women):
    tables = ((men, MENS_MX), (women, MX))
    both = pd.concat(pd.DataFrame({heading: s, "age": LIFE_AGES, "mx": mx}) for s, mx in tables)
    arguments = saved(FERTILITY), "--mortality", saved(both, "lives.csv")
    choices = advised(summary(*arguments).err)
    assert choices == [["--where", f"{heading}={sex}"] for sex in (men, women)]
    assert summary(*arguments, *choices[1]).rows[0]["nrr"] == approx(NRR)


def test_the_likeliest_unit_of_death_rates_is_offered_first(saved, summary):
    lives = saved(pd.DataFrame({"age": LIFE_AGES, "mx": 1e5 * MX}), "lives.csv")
    choices = advised(summary(saved(FERTILITY), "--mortality", lives).err)
    assert choices[0] == ["--death-units", "per-100000"]


def coded(table, *places):
    return pd.concat(table.assign(code=code, location=name) for code, name in places)


LIVES = pd.DataFrame({"age": LIFE_AGES, "mx": MX})


def test_a_code_and_its_name_must_agree(saved, summary):
    with pytest.raises(InputError, match=r"Kestral \(code 1\) here, but Bivar \(code 1\)"):
        read(coded(FERTILITY, (1, "Kestral")), mortality=coded(LIVES, (1, "Bivar")))
    swapped = pd.concat(
        [coded(LIVES.assign(mx=3 * MX), (1, "Bivar")), coded(LIVES, (2, "Kestral"))]
    )
    one = read(coded(FERTILITY, (1, "Kestral")), mortality=swapped).one()
    assert one.data.net_maternity.nrr == approx(NRR)


def test_a_place_may_be_renamed_in_a_list_of_codes_that_both_files_share():
    others = [(2, "Bivar"), (3, "Coast"), (4, "Delta")]
    fertility, lives = coded(FERTILITY, (1, "Old name"), *others), coded(LIVES, (1, "New"), *others)
    one = read(fertility, mortality=lives, location="Old name").one()
    assert one.data.net_maternity.nrr == approx(NRR)


@pytest.mark.parametrize("name", ["Total", "Zusammen", "General"])
def test_a_group_of_couples_is_a_total_if_it_is_the_sum(summary, saved, name):
    groups = "Group,couples,protected,fertility\nA,2000,500,190\nB,3000,2100,120\n"
    assert summary(saved(f"{groups}{name},5000,2600,148\n")).rows[0]["share_protected"] == 0.52
    result = summary(saved(f"{groups}{name},5000,400,150\n".replace("5000", "4000")))
    if name == "Total":
        assert "states a total of 4,000 couples" in result.err
    else:
        assert result.rows[0]["share_protected"] == approx(3000 / 9000)


@pytest.mark.parametrize(
    "units",
    [
        ["Unit", *["per 1,000"] * 7],
        ["Einheit", *["je 1000"] * 7],
        ["Yksikkö", *["promille"] * 7],
        ["Unit", *[1000] * 7],
        ["(na 1000 kobiet)"],
    ],
    ids=lambda row: row[0],
)
def test_a_row_of_units_is_no_place(saved, units):
    path = saved(text(["Country", *GROUPS], units, ["Norvia", *PER_1000]))
    assert tfrs(path) == approx({"Norvia": TFR})
    path = saved(text(["Year", *GROUPS], units, [2020, *PER_1000]))
    assert tfrs(path) == approx({"2020": TFR})


def test_a_blank_year_is_the_one_above_only_if_the_layout_shows_it(saved):
    def names(header, *rows):
        return list(tfrs(saved(text([*header, *GROUPS], *([*row, *ASFR] for row in rows)))))

    assert names(["Country", "Year"], ["A", 2010], ["B", ""]) == ["A, 2010", "B"]
    merged = [2010, "A"], ["", "B"], [2011, "A"], ["", "B"]
    assert names(["Year", "Country"], *merged) == ["A, 2010", "B, 2010", "A, 2011", "B, 2011"]
    assert names(["Year", "Country"], [2010, "A"], [2010, "B"], ["", "C"])[-1] == "C"


def test_a_title_does_not_overrule_a_heading_in_silence(saved):
    def table(title):
        return saved(
            down([title], ["Age", "Married (%)", "ASFR"], columns=[GROUPS, [50] * 7, ASFR])
        )

    assert tfrs(table("Marital status and fertility")) == approx({"": TFR})
    assert tfrs(table("Age-specific marital fertility")) == approx({"": TFR / 2})
    assert "--rates all-women" in warnings(table("Age-specific marital fertility"))


def test_a_mistyped_cell_gets_no_advice_on_units(saved, summary):
    result = summary(saved(FERTILITY.assign(asfr=ASFR * [1, 1, 1000, 1, 1, 1, 1])))
    assert result.status == 2 and "--units" not in result.err
