"""A population's checked fertility and survival, as the Lotka chapters use them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from paperlib.errors import InputError, suggestion
from paperlib.inputs.terms import terms
from paperlib.models.ages import at_all_ages
from paperlib.models.arrays import Floats, Values, share_above
from paperlib.models.coale_demeny import completed
from paperlib.models.contraception import OTHER, USUAL, Method, is_operation, unnamed
from paperlib.models.goal import Goal
from paperlib.models.growth import Ages, Growth
from paperlib.models.leslie import Leslie
from paperlib.models.life_table import LifeTable
from paperlib.models.maternity import NetMaternity
from paperlib.models.plan import Plan
from paperlib.models.survey import Survey
from paperlib.models.tabular import Tabular, age_labels
from paperlib.paper.model_tables import model_life_table, regressions

USUAL_LIFE_EXPECTANCY = 70
"""Of the model table (West) by which women die in a plan, if no life table is given."""
WOMEN_PER_PERSON = (0.22, 0.28)
"""Women aged 15 to 49 are 22 to 28% of nine populations in ten."""


@dataclass(frozen=True, eq=False, repr=False)
class Rates(Tabular):
    """Fertility and survival of one population, or of many along the first axis.

    Attributes
    ----------
    net_maternity
        The schedule that the models work on; None if the file came without survival.
    asfr, married, survival
        By its age groups: births per woman-year as given, the share married, and the share
        alive. NaN where a file of net maternity does not tell.
    share_female
        Girls per birth.
    life_table
        Survival as given, which may cover some ages only.
    births
        The counted births behind the rates, if the file has them.
    census
        The limits of the age groups and the women in each, if the file covers all ages.
    counted_women
        The same, whatever ages it covers.
    survey
        Fertility of all women, with what the file gives of women, marriage and contraception.
    """

    net_maternity: NetMaternity
    asfr: Floats
    married: Floats
    survival: Floats
    share_female: Values
    life_table: LifeTable | None = None
    births: Floats | None = None
    census: tuple[Floats, Floats] | None = None
    survey: Survey = None  # type: ignore[assignment]
    counted_women: tuple[Floats, Floats] | None = None

    def __post_init__(self) -> None:
        if self.survey is None:
            survey = Survey(self.net_maternity.edges, self.asfr * self.married)
            object.__setattr__(self, "survey", survey)

    def __getitem__(self, i: int | np.ndarray) -> Rates:
        schedule, table = self.net_maternity, self.life_table
        return Rates(
            schedule and NetMaternity(schedule.age, schedule.births[i], schedule.width),
            self.asfr[i],
            self.married[i],
            self.survival[i],
            self.share_female[i],
            table and LifeTable(table.edges, table.lx[i], table.nLx[i]),
            None if self.births is None else self.births[i],
            self.census and (self.census[0], self.census[1][i]),
            self.survey[i],
            self.counted_women and (self.counted_women[0], self.counted_women[1][i]),
        )

    @property
    def tfr(self) -> Values:
        """The total fertility rate, or births per woman who lives through all the ages."""
        return self.survey.tfr

    def goal(
        self,
        rate: float | None = None,
        tfr: float | None = None,
        effectiveness: float | None = None,
    ) -> Goal:
        """A target `tfr`, or else a target growth `rate`, to be reached from today's use."""
        return Goal(self.survey, self.net_maternity, rate, tfr, effectiveness)

    def growth(self) -> Growth:
        """The rates with survival to old age, and with the women's ages if they are counted."""
        table = self.full_life_table()
        if self.census:
            return Growth(self.net_maternity, table, self.census, Ages.COUNTED)
        if not self.counts_women:
            return Growth(self.net_maternity, table)
        edges = np.arange(0.0, 95, 5)
        estimate = edges, self.women_by_age(edges[:-1])
        return Growth(self.net_maternity, table, estimate, Ages.ESTIMATED)

    def plan(
        self,
        effectiveness: float | None = None,
        attrition: float | None = None,
        attrition_by_method: str | None = None,
    ) -> Plan:
        """The population as a `Plan`, in which each method has its usual traits.

        `effectiveness` and `attrition` are for the users of no single named method.
        `attrition_by_method` reads like ``pill=0.4 iud=0.1``.
        """
        survey = self.survey
        lacking = [name for name in ("women", "married") if getattr(survey, name) is None]
        if lacking or np.isnan(self.tfr):
            raise InputError(
                f"A plan counts wives and their births, and the file has no column "
                f"{' or '.join(lacking) or 'asfr'}. Give women, married, asfr and using by age, as "
                f"{terms().example('plan')} does."
            )
        return Plan.from_survey(
            survey,
            girls=self.counted_women,
            life_table=self._survival,
            share_female=float(self.share_female),
            methods=unnamed(effectiveness, attrition) | typed_attrition(attrition_by_method),
        )

    @property
    def _survival(self) -> LifeTable:
        if self.life_table is None:
            return model_life_table("west", e0=USUAL_LIFE_EXPECTANCY)
        return self.full_life_table()

    @property
    def married_per_person(self) -> float:
        """Wives, with any others at risk of a birth, per head. Males are as many as females."""
        _, childbearing, _ = by_age = self.women_by_age(np.array([0.0, 15, 50]))
        people = 2 * by_age.sum()
        if not self.census:
            people = childbearing / np.clip(childbearing / people, *WOMEN_PER_PERSON)
        return float(self._women @ self.survey.at_risk / people)

    def full_life_table(self) -> LifeTable:
        """Survival from birth to old age; South model tables fill in the ages not given."""
        if self.life_table is None:
            raise ValueError("these rates came without a life table")
        return completed(self.life_table, regressions("south"))

    @property
    def _women(self) -> Floats:
        if self.survey.women is None:
            raise ValueError("these rates came without counts of women")
        return self.survey.women

    @property
    def counts_women(self) -> bool:
        """Whether women are counted, at all ages or at those of childbearing."""
        return bool(self.census or (self.survey.women is not None and self.tfr > 0))

    def women_by_age(self, starts: Floats) -> Floats:
        """The women in groups with these starting ages, the last of them open.

        Ages that were not counted are estimated from those that were.
        """
        survey = self.survey
        edges, women = self.counted_women or (survey.edges, self._women)
        if self.census:
            return -np.diff(share_above(edges, starts) @ women, append=0)
        daughters = self.share_female * self._women @ survey.asfr
        return at_all_ages(starts, edges, women, self._survival, daughters)

    def age_shares(self, model: Leslie) -> Floats:
        """The women in a model's age groups, as shares: from the counts, or the stable ones."""
        women = self.women_by_age(model.age) if self.counts_women else model.stable_shares()
        total: float = women.sum()
        return women / total

    def _summary(self) -> tuple[str, dict[str, Any]]:
        if self.net_maternity is None:
            return self.survey._summary()
        women = self.net_maternity
        columns = {name: getattr(self, name) for name in ("asfr", "married", "survival")}
        return "Rates", {"age": age_labels(women.edges), **columns, "net_maternity": women.births}


def typed_attrition(text: str | None) -> dict[str, Method]:
    """Read the rates of giving up that the user typed, by method."""
    reversible = [name for name in USUAL if not is_operation(name) and name != OTHER]
    methods = {}
    for pair in (text or "").replace(",", " ").split():
        name, _, value = pair.lower().replace(":", "=").partition("=")
        if name not in reversible:
            hint = suggestion(name, reversible)
            raise InputError(f"attrition_by_method: no one gives up a method {name!r}.{hint}")
        try:
            rate = float(value)
        except ValueError:
            rate = np.nan
        if not 0 <= rate <= 1:
            raise InputError(f"attrition_by_method: write {name}=0.3 for 30% a year, not {pair!r}.")
        methods[name] = Method(attrition=rate)
    return methods
