"""A family-planning programme year by year, in which women grow older.

Every array by age has a value for each single year, from birth to the last age of childbearing.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from paperlib.models import contraception
from paperlib.models.arrays import Floats, non_negative, shares
from paperlib.models.contraception import Method, Use
from paperlib.models.life_table import LifeTable
from paperlib.models.maternity import NetMaternity, UsersNeeded
from paperlib.models.policy import Policy
from paperlib.models.survey import MOST_BIRTHS_A_WIFE, Survey
from paperlib.models.tabular import Tabular

if TYPE_CHECKING:
    from paperlib.models.planning import Outcome


@dataclass(frozen=True, eq=False, repr=False)
class Course(Tabular):
    """What a plan comes to in each year. Year 0 is today.

    A year's acceptors are those needed to reach the next year's users, so the last year has none
    (NaN); nor has any year, if attrition is unknown. `users_by_method` and `acceptors_by_method`
    add up to `users` and `acceptors`. Those are net figures, over all ages.
    `gross_acceptors_by_method` are counted age by age, so that users to spare at one age, as when
    wives are widowed, make up for none at another.
    """

    women: Floats
    wives: Floats
    births: Floats
    tfr: Floats
    users_by_method: dict[str, Floats]
    acceptors_by_method: dict[str, Floats]
    gross_acceptors_by_method: dict[str, Floats]

    @property
    def users(self) -> Floats:
        """Wives who use any method."""
        total: Floats = np.sum(list(self.users_by_method.values()), axis=0)
        return total

    @property
    def acceptors(self) -> Floats:
        """Wives who take up any method during the year."""
        total: Floats = np.sum(list(self.acceptors_by_method.values()), axis=0)
        return total

    def columns(self) -> dict[str, Any]:
        """The course as a table."""
        names = ("wives", "users", "acceptors", "births", "tfr")
        return {"year": np.arange(self.tfr.size), **{name: getattr(self, name) for name in names}}

    def _summary(self) -> tuple[str, dict[str, Any]]:
        return "Course", self.columns()


@dataclass(frozen=True, eq=False, repr=False)
class Plan(Tabular):
    """A population today, by single years of age. Build one with `from_survey`.

    Attributes
    ----------
    women, married, asfr
        The number of women, the share of them who are married, and their births a year.
    use
        For each method, the share of wives who use it today.
    methods
        Those methods' effectiveness and attrition, where they are not the usual ones.
    survival
        The share of each age who are alive a year later.
    girls_per_birth
        The girls aged 0 at the start of a year, for each birth in the year before.
    first_counted
        The girls below this age are an estimate.
    unmet
        The share of wives who want to put off or avoid a birth but use no method, if it is known.

    Examples
    --------
    >>> asfr, women, married, using = np.array([[0.3], [1000], [0.9], [0.5]])
    >>> survey = Survey(np.array([20.0, 30.0]), asfr, women, married, using)
    >>> plan = Plan.from_survey(survey, methods={"other": Method(attrition=0.2)})
    >>> from_20 = Policy.start_at(20)
    >>> course = plan.course(plan.towards(from_20.given(plan.share_needed(from_20, 2.1)), years=2))
    >>> course.tfr.round(2).tolist(), course.users.round(1).tolist()
    ([3.0, 2.55, 2.1], [450.0, 532.5, 615.0])
    """

    women: Floats
    married: Floats
    asfr: Floats
    use: Use
    methods: Mapping[str, Method] = field(default_factory=dict)
    survival: Floats | float = 1.0
    girls_per_birth: float = 1 / 2.05
    first_counted: float = 0
    unmet: Floats | None = None

    def __post_init__(self) -> None:
        non_negative("women and asfr", [self.women, self.asfr])
        shares("married and use", [self.married, *self.use.values()])

    @classmethod
    def from_survey(
        cls,
        survey: Survey,
        *,
        girls: tuple[Floats, Floats] | None = None,
        life_table: LifeTable | None = None,
        share_female: float = 1 / 2.05,
        methods: Mapping[str, Method] | None = None,
    ) -> Plan:
        """Spread a survey's groups evenly over single years.

        `girls` gives the limits of other age groups and the women in each, of which those below
        the survey's ages are taken. The ages still missing continue the ratio of the two youngest
        groups. Without a `life_table`, which must start at birth, nobody dies.
        """
        if survey.women is None or survey.married is None:
            raise ValueError("a plan needs the number of women and the share married")
        ages = np.arange(np.ceil(survey.edges[-1]) + 1)
        within = _share_within(survey.edges, ages)
        women = within @ (survey.women / np.diff(survey.edges))
        first_counted = survey.edges[0]
        if girls is not None and girls[0][0] < first_counted:
            edges, counts = girls
            counted = _share_within(edges, ages) @ (counts / np.diff(edges))
            women = np.where(ages[:-1] < first_counted, counted, women)
            first_counted = edges[0]
        lived = np.ones(ages.size) if life_table is None else _lived(life_table, ages.size)
        return cls(
            women=_with_younger_groups(women, int(np.ceil(first_counted))),
            married=within @ survey.married,
            asfr=within @ survey.asfr,
            use={name: within @ share for name, share in survey.use.items()},
            methods=survey.traits(methods),
            survival=np.divide(lived[1:], lived[:-1], out=0 * lived[1:], where=lived[:-1] > 0),
            girls_per_birth=share_female * lived[0],
            first_counted=float(first_counted),
            unmet=None if survey.unmet is None else within @ survey.unmet,
        )

    def surviving(self, age: int, later_age: int) -> float:
        """The share of those at one age who live to a later one."""
        return float(np.broadcast_to(self.survival, self.women.shape)[age:later_age].prod())

    def but(self, **changes: Any) -> Plan:
        """The same plan with some of its attributes changed.

        If `married` changes and `asfr` is not given, wives keep their fertility, so births change.
        """
        if "married" in changes and "asfr" not in changes:
            to_wives = np.minimum(self.asfr, MOST_BIRTHS_A_WIFE * self.married)
            per_wife = np.divide(to_wives, self.married, out=0 * to_wives, where=self.married > 0)
            changes["asfr"] = self.asfr - to_wives + per_wife * changes["married"]
        return replace(self, **changes)

    def method(self, name: str) -> Method:
        """A method's traits: as given in `methods`, or else the usual ones."""
        return contraception.described({name: 0, **self.use}, self.methods)[name]

    @property
    def traits(self) -> dict[str, Method]:
        """Those of all the methods in use."""
        return contraception.described(self.use, self.methods)

    def protection(self, use: Use) -> Floats:
        """The share of births that some use prevents."""
        protected: Floats = contraception.protection(use, {name: self.method(name) for name in use})
        return protected

    def fertility(self, use: Use) -> Floats:
        """Births per woman-year under some use, if fertility without protection stays as it is."""
        left_today = 1 - self.protection(self.use)
        unprotected = np.divide(self.asfr, left_today, out=0 * self.asfr, where=left_today > 0)
        # Where every wife is protected already, the births that remain are beyond use's reach.
        return np.where(left_today > 0, unprotected * (1 - self.protection(use)), self.asfr)

    def use_under(self, policy: Policy) -> Use:
        """Use if the `policy`'s shares of today's non-users start, in each age's mix of methods."""
        policy._require_shares()
        starting = policy._by_group(np.arange(self.women.size + 1.0))[0]
        new_users = starting * np.maximum(1 - sum(self.use.values()), 0)
        chosen = contraception.choices(self.use, self.women * self.married)
        return {name: today + chosen[name] * new_users for name, today in self.use.items()}

    def share_needed(self, policy: Policy, target: float, weights: Floats | float = 1.0) -> float:
        """Solve for the policy's unknown share, so that the rates add up to the `target` TFR.

        With `weights` by age, it is their weighted sum that meets the target. The answer is below
        0 if the target is met already, and above 1 if no share can meet it.
        """
        return float(self._needed(policy, target, weights).unconstrained)

    def _needed(self, policy: Policy, target: float, weights: Floats | float = 1.0) -> UsersNeeded:
        preventable = contraception.preventable(self.use, self.traits, self.women * self.married)
        over_target = NetMaternity(
            np.arange(self.women.size), weights * self.asfr / target, among_non_users=preventable
        )
        # A plan changes use alone, and has its own effectiveness.
        ages = tuple(np.maximum(policy.ages, policy.marriage_age))
        use_alone = Policy(ages, policy.fixed, policy.slope)
        return over_target.users_needed(use_alone, 0.0)

    def solve(self, policy: Policy, target_tfr: float, years: int) -> Outcome:
        """Find the straight path of use that brings the TFR to a target in so many years."""
        from paperlib.models.planning import Outcome

        return Outcome.of(self, policy, target_tfr, years)

    def reach(self, policy: Policy, prevalence: float, years: int) -> Outcome:
        """The inverse of `solve`: what follows if so many of the last year's wives use a method."""
        from paperlib.models.planning import Outcome

        return Outcome.reaching(self, policy, prevalence, years)

    @property
    def demand(self) -> float:
        """The share of today's wives who use a method or have an unmet need; NaN if unknown."""
        if self.unmet is None:
            return np.nan
        wives = self.women * self.married
        return float(wives @ np.minimum(sum(self.use.values()) + self.unmet, 1) / wives.sum())

    def towards(self, policy: Policy, years: int) -> Use:
        """Use in each year, moving in a straight line from today's to that under the `policy`."""
        if years < 1:
            raise ValueError("a plan takes at least a year")
        progress = np.linspace(0, 1, years + 1)[:, None]
        goal = self.use_under(policy)
        return {name: today + progress * (goal[name] - today) for name, today in self.use.items()}

    def unchanged(self, years: int) -> Use:
        """Use in each year, if it stays as it is today."""
        return {name: np.tile(today, (years + 1, 1)) for name, today in self.use.items()}

    def course(self, use: Use) -> Course:
        """Follow the women through the years of some `use`, whose first row is today's."""
        fertility = self.fertility(use)
        women = np.empty(fertility.shape)
        women[0] = self.women
        for year in range(len(women) - 1):
            women[year + 1, 1:] = (women[year] * self.survival)[:-1]
            women[year + 1, 0] = self.girls_per_birth * women[year] @ fertility[year]
        wives = women * self.married
        users = {name: wives * share for name, share in use.items()}
        gaps = {name: self._gaps(name, by_age) for name, by_age in users.items()}
        return Course(
            women=women,
            wives=wives.sum(axis=1),
            births=(women * fertility).sum(axis=1),
            tfr=fertility.sum(axis=1),
            users_by_method={name: by_age.sum(axis=1) for name, by_age in users.items()},
            acceptors_by_method={name: _yearly_total(gap) for name, gap in gaps.items()},
            gross_acceptors_by_method={
                name: _yearly_total(np.maximum(gap, 0)) for name, gap in gaps.items()
            },
        )

    def _gaps(self, name: str, users: Floats) -> Floats:
        """By year and age, next year's users less this year's who live and have not stopped."""
        continuing = np.zeros(users[1:].shape)
        continuing[:, 1:] = (users * self.survival)[:-1, :-1] * (1 - self.method(name).attrition)
        return users[1:] - continuing

    def _summary(self) -> tuple[str, dict[str, Any]]:
        columns = {"women": self.women, "married": self.married, "asfr": self.asfr, **self.use}
        return "Plan", {"age": np.arange(self.women.size), **columns}


def _yearly_total(gaps: Floats) -> Floats:
    """The acceptors who fill the gaps of each year. The last year has no next one to reach."""
    return np.append(np.maximum(gaps.sum(axis=1), 0), np.nan)


def _share_within(edges: Floats, ages: Floats) -> Floats:
    """The share of each single year (rows) that lies in each group (columns)."""
    return np.clip(
        np.minimum(ages[1:, None], edges[1:]) - np.maximum(ages[:-1, None], edges[:-1]), 0, 1
    )


def _lived(table: LifeTable, years: int) -> Floats:
    """Person-years at each single age; none past the table's end."""
    return table.person_years(np.minimum(np.arange(years + 1.0), table.edges[-1]))


def _with_younger_groups(women: Floats, first_counted: int) -> Floats:
    """Fill in the ages below `first_counted`, by the ratio of the next two five-year groups."""
    first = women[first_counted : first_counted + 5]
    second = women[first_counted + 5 : first_counted + 10]
    ratio = first.mean() / second.mean() if second.any() else 1.0
    groups_back = np.ceil((first_counted - np.arange(first_counted)) / 5)
    return np.concatenate([first.mean() * ratio**groups_back, women[first_counted:]])
