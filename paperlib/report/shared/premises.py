"""What the models take for granted, tested on the data before anything is said that rests on it."""

from __future__ import annotations

import numpy as np

from paperlib.inputs.rates import Rates
from paperlib.models import credibility
from paperlib.models.survey import MOST_BIRTHS_A_WIFE, Survey
from paperlib.report.not_to_wives import REMEDY, ages_in_words
from paperlib.report.report import Report

_GREATEST_GAP_IN_AGES = 0.05
"""In the share of women below an age. Chance gives less in a sample of a thousand."""
WITHOUT_USE = "the file gives no use, so all its births are taken to be those of non-users"
"""The assumption under which a fall in all births is a share of the non-users."""
ALL_TO_WIVES = "all births are to wives"
NO_MIGRATION = "no one migrates"
SAME_SURVIVAL = "survival stays as it is"


def use_explains_births(survey: Survey, effectiveness: float = 1.0) -> bool:
    """Whether the births can be put down to the wives and their use, if the file gives use."""
    return survey.using is None or bool(credibility.use_explains_births(survey, effectiveness))


def caution_on_use(report: Report, survey: Survey, effectiveness: float = 1.0) -> None:
    """Say why the wives' use cannot be built on, or else what could not be used without it."""
    if survey.using is None:
        _caution_without_use(report, survey)
    elif not survey.births_are_to_wives:
        report.caution(
            """Not all these births can be to wives: at some ages the wives are too few to have had
            them. The file gives use among wives only, so its marriage and use were not used, and no
            figure is given that credits all births to wives. To get one, """
            + REMEDY
        )
    elif not use_explains_births(survey, effectiveness):
        report.caution(
            """The file's births and its use do not fit together: at some ages, each wife who uses
            no method would have more than one birth a year. Births may be outside marriage, or
            users less protected than is assumed ({effectiveness:.0%}, where their method is not
            given). So its use was not used, and no figure is given that rests on it.""",
            effectiveness=effectiveness,
        )
    elif _all_users_are_sterilised(survey):
        report.caution(
            """The only use in the file is sterilisation, so any wives who use another method are
            counted here among those who use none."""
        )
    if use_explains_births(survey, effectiveness):
        caution_on_the_sterilised(report, survey, effectiveness)
    _caution_on_eligibility(report, survey)


def caution_on_the_sterilised(report: Report, survey: Survey, effectiveness: float) -> None:
    """Say that a lone column of the sterilised does not spare them the failures of other users."""
    is_only_method = survey.by_method is None and survey.sterilised is not None
    if is_only_method and effectiveness < 1:
        report.caution(
            """In the main answer, the column of the sterilised is not used: they count as no better
            protected than other users. Give the other methods too, and each will have its own
            effectiveness."""
        )


def caution_on_fertile_non_users(
    report: Report, survey: Survey, effectiveness: float, start_age: float
) -> None:
    """Doubt an answer in which new users prevent more births than non-users are likely to have."""
    if survey.using is None or survey.women is None or survey.married is None:
        return
    exposed = survey.wives * (1 - survey.protection(effectiveness))
    births = np.where(survey.edges[1:] > start_age, survey.women * survey.asfr, 0)
    fertility = np.divide(births, exposed, out=np.zeros(births.shape), where=exposed > 0)
    if credibility.needs_more_than(MOST_BIRTHS_A_WIFE, exposed, fertility):
        report.caution(
            """The users needed may be too few. At ages {ages} this takes wives who use no method to
            have over {most:g} births each a year, which is hardly credible. Births may be outside
            marriage, or today's users less protected than is assumed ({effectiveness:.0%}, where
            their method is not given).""",
            ages=ages_in_words(survey, fertility > MOST_BIRTHS_A_WIFE),
            most=MOST_BIRTHS_A_WIFE,
            effectiveness=effectiveness,
        )


def _all_users_are_sterilised(survey: Survey) -> bool:
    if survey.sterilised is None or not survey.sterilised.any():
        return False
    return bool(np.all(survey.using == survey.sterilised))


def _caution_on_eligibility(report: Report, survey: Survey) -> None:
    if survey.eligible is not None:
        report.caution("The share eligible for sterilisation was not used.")


def _caution_without_use(report: Report, survey: Survey) -> None:
    if not survey.births_are_to_wives:
        report.caution(
            """Not all these births can be to wives: at some ages the wives are too few to have had
            them. The shares married were not used, and shares here are of women, married or not."""
        )
    elif survey.married is not None and np.all(report.rates.married == 1):
        report.caution(
            """The file does not give contraceptive use, so its shares married were not used, and
            shares here are of women, married or not."""
        )


def caution_on_unused_columns(report: Report, rates: Rates) -> None:
    """Say, in a report that starts from the births of all women, that marriage and use are idle."""
    if rates.survey.using is not None:
        report.caution(
            """Contraceptive use was not used for the figures above, which are about the births of
            all women, whatever their marriage or method."""
        )
    elif rates.survey.married is not None and np.all(rates.married == 1):
        report.caution(
            """The shares married were not used for this answer, which starts from the births of
            all women."""
        )
    _caution_on_eligibility(report, rates.survey)


def ages_belie_rates(rates: Rates) -> bool:
    """Whether women counted at only some ages show that the population is not a stable one."""
    counted = rates.survey.women
    if rates.census or counted is None or rates.life_table is None:
        return False
    women = rates.net_maternity
    middle = women.age + women.width / 2
    person_years = rates.full_life_table().person_years(women.edges)
    stable = person_years * np.exp(-women.growth_rate() * middle)
    gap = np.cumsum(counted / counted.sum() - stable / stable.sum())
    return bool(np.abs(gap).max() > _GREATEST_GAP_IN_AGES)


def caution_on_ages(report: Report, rates: Rates) -> None:
    """Say what became of counts of women that do not cover all ages."""
    if ages_belie_rates(rates):
        report.caution(
            """The file counts women at only some ages, and they are not spread as its rates would
            spread them in the long run. So the rates cannot supply the other ages, and nothing that
            needs the women of all ages is given."""
        )
    elif not rates.census and rates.survey.women is not None:
        report.caution(
            """The file counts women at only some ages, so the counts were not used to stand for the
            whole population. Give `women` at all ages, from birth, to start from them."""
        )
