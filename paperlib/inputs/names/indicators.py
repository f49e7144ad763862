"""The names of a fact sheet's indicators.

A fact sheet has a hundred others, such as "Households using clean fuel". So a rule here must match
a whole name, once that has lost its number, unit, footnotes and section.
"""

from __future__ import annotations

import re
from functools import lru_cache

from paperlib.inputs.names.cells import plain
from paperlib.inputs.names.words import words

INDICATORS = {
    "tfr": r"tfr|total fertility( rates?)?( \(?tfr)?|fertility rate total",
    "using": r"any (contraceptive )?methods?|using|cpr|(contraceptive )?prevalence( rate)?"
    r"|contraceptive use|contraception",
    "modern": r"(any )?modern( contraceptive)?( methods?| prevalence( rate)?)?|mcpr",
    "traditional": r"(any )?traditional( methods?)?",
    "sterilised": r"sterili[sz](ed|ation)",
    "female_sterilised": r"female sterili[sz](ed|ation)|tubectomy",
    "male_sterilised": r"male sterili[sz](ed|ation)|vasectomy",
    "iud": r"iuc?ds?( / | or | )?(ppiuc?d)?",
    "injectable": r"injectables?|injections?",
    "implant": r"implants?",
    "pill": r"(oral )?pills?",
    "condom": r"(male )?condoms?( / nirodh)?",
    "withdrawal": r"withdrawal",
    "rhythm": r"rhythm|periodic abstinence",
}
OF_OTHER_WOMEN = re.compile(
    r"all women|unmarried|sexually active|\bmen\b|\bknow|heard of|\baware|\bever\b|intend|wanted"
    r"|discontinu|\bsource|told|informed|demand|age[ds]? (?!15 4[49])\d\d \d\d"
)
"""A name or a section with these words is not about what wives use now."""
_NUMBER = re.compile(r"^\d{1,3}[a-z]?[.):]? +|^\d{1,3}[.)]|^q\d+_")
_SECTION = re.compile(r" [-–—|] |: |(?<=\))[-–_ ]+(?=[A-Z])")
_AROUND = re.compile(
    r"(in )?(%|\bper ?cent(age)?\b|\bpct\b)( of)?|\b(number of )?(children|births) (per|/) woman\b"
    r"|\b(currently )?(married( or in union)? women|wives)\b( age[ds]?)?"
    r"|\b(age[ds]? )?15 4[49]( years)?\b"
    r"|\b(currently using|current use of|using(?= .)|of contraception|total(?= any))\b"
    r"|(?<=. )m?cpr$|^contraceptive prevalence( rate)?(?= (any|modern))"
    r"|\b(urban|rural|total$|nfhs ?\d)"
)
_FOOTNOTES = re.compile(r"( ?\d+)+$")


@lru_cache(maxsize=100_000)
def indicator_in(text: str) -> str:
    """Return the role of a name such as ``28. Any method6 (%)``, or else nothing."""
    if len(text) > 400 or OF_OTHER_WOMEN.search(words(text)):
        return ""
    name = _SECTION.split(plain(text))[-1]
    bare = " ".join(_AROUND.sub(" ", words(_NUMBER.sub("", name))).split())
    spellings = (_FOOTNOTES.sub("", one) for one in (bare, words(name)))
    fitting = (
        role for one in spellings for role in INDICATORS if re.fullmatch(INDICATORS[role], one)
    )
    return next(fitting, "")
