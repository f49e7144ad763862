"""The answers, tables and figures of the book's notebooks.

Those that show something take the `Paper` or `Report` to write with, and then what they show.
The others only compute.
"""

from paperlib.models.planning import solved as plan_solved
from paperlib.report.couples.answer import couples_protected
from paperlib.report.couples.groups import groups
from paperlib.report.how_long.accuracy import chance, shortcuts
from paperlib.report.how_long.comparisons import comparisons
from paperlib.report.how_long.policies import every_policy, one_footing
from paperlib.report.how_long.policies import guptas_programme_as_policy as guptas
from paperlib.report.how_long.settling import growth_path, pyramids, settling
from paperlib.report.india.bongaarts import causes, determinants, indices, proximate
from paperlib.report.india.curves import curves
from paperlib.report.india.gaps import predictions
from paperlib.report.india.prediction import guptas_rates, hindsight
from paperlib.report.india.surveys import outside_marriage, survey_table, surveys_read, unprotected
from paperlib.report.plan.answer import plan_answer
from paperlib.report.plan.figures import draw_course
from paperlib.report.plan.tables import plan_methods, plan_sensitivity, plan_years
from paperlib.report.projection import closed_forms, levelling_off, men
from paperlib.report.shared.fertility_alone import without_survival
from paperlib.report.shared.goals import answerable
from paperlib.report.shared.momentum import momentum
from paperlib.report.shared.schedule import schedule
from paperlib.report.shared.share_answer import answer, headline
from paperlib.report.shared.share_tables import reductions, start_ages, users_needed
from paperlib.report.shared.share_working import acceptors, working
from paperlib.report.states.answer import use_needed
from paperlib.report.states.record import past_misses
from paperlib.report.states.sheet import fact_sheet_read
from paperlib.report.sterilisation.answer import programme
from paperlib.report.sterilisation.tables import course, wives_by_age
from paperlib.report.uttar_pradesh import uttar_pradesh_answer, uttar_pradesh_policies
from paperlib.report.varanasi import varanasi_policies
from paperlib.report.world import (
    growth_by_place,
    growth_over_time,
    history,
    is_it_stable,
    scatter,
    stability,
)

__all__ = [
    "acceptors",
    "answer",
    "answerable",
    "causes",
    "chance",
    "closed_forms",
    "comparisons",
    "couples_protected",
    "course",
    "curves",
    "determinants",
    "draw_course",
    "every_policy",
    "fact_sheet_read",
    "groups",
    "growth_by_place",
    "growth_over_time",
    "growth_path",
    "guptas",
    "guptas_rates",
    "headline",
    "hindsight",
    "history",
    "indices",
    "is_it_stable",
    "levelling_off",
    "men",
    "momentum",
    "one_footing",
    "outside_marriage",
    "past_misses",
    "plan_answer",
    "plan_methods",
    "plan_sensitivity",
    "plan_solved",
    "plan_years",
    "predictions",
    "programme",
    "proximate",
    "pyramids",
    "reductions",
    "scatter",
    "schedule",
    "settling",
    "shortcuts",
    "stability",
    "start_ages",
    "survey_table",
    "surveys_read",
    "unprotected",
    "use_needed",
    "users_needed",
    "uttar_pradesh_answer",
    "uttar_pradesh_policies",
    "varanasi_policies",
    "without_survival",
    "wives_by_age",
    "working",
]
