"""The words for labels, quantities, sexes and units. To teach the readers a spelling, add it here.

Each rule is a regular expression for a text in lower case and without its punctuation.
"""

# A label's rule matches the whole heading, without its spaces.
LABELS = {
    "age": r"(mothers?|womens?|wifes?|maternal|current|exact|(five|single)year)?"
    r"ages?(groups?|grp?|class|interval|range|band)?"
    r"(x|z|of(the)?(mothers?|wom[ae]n|wife)(atbirth)?)?(in)?(years?|yrs)?|x|ardy",
    "age_start": r"age(grp|group)?(start|from)",
    "age_end": r"age(grp|group)?(end|to)",
    "age_span": r"age(grp|group)?span|ageintervaln|n|width",
    "location": r"(nameof(the)?)?(location|country|states?|region|district|province|county"
    r"|territory"
    r"|zone|division|sub(district|division)|block|taluka?|t[ae]hsil|mandal|city|town|village)"
    r"(or|and)?(area|uts?|unionterritor(y|ies))?|(ref(erence)?)?area|regionsubregioncountryorarea|name|place|residence"
    r"|sector|characteristic|popname|entity|geo(graphy)?|geopoliticalentity(reporting)?"
    r"|spatialdim(value)?",
    "code": r"locid|code|iso3(alpha)?(code)?",
    "year": r"years?|yr|time(period|dim)?|period|survey(year)?|ref(erence)?date.*",
    "variant": r"variant|scenario",
    "sex": r"sex[eo]?|gender",
    "indicator": r"indicators?|measure|variable|series|gho|indicde|statistic|metric",
    "unit": r"units?(ofmeasure(ment)?|measure)?|uom|scalarfactor|powercode",
    "order": r"(live)?birthorder|order(of(live)?births?)?|ordbrth",
    "other": r"(birth)?cohort|parity",
}

METHODS = {
    "female_sterilised": r"female sterili|tubectom|tubal",
    "male_sterilised": r"\bmale sterili|vasectom",
    "pill": r"\bpills?\b",
    "iud": r"\biuc?ds?\b|intra ?uterine",
    "injectable": r"injectable|injection",
    "implant": r"implant",
    "condom": r"(?<!female )(condom|nirodh)",
    "withdrawal": r"withdrawal",
    "rhythm": r"rhythm|periodic abstinence",
}
# These count towards all use, where no column gives that, and have no effectiveness of their own.
OTHER_METHODS = {
    "lam": r"\blam\b|lactational",
    "other_modern": r"other modern",
    "other_traditional": r"other traditional|\bfolk",
    "other_method": r"^other methods?\b",
    "traditional": r"traditional",
}
# Measures of all ages together. A title may name them beside the table's own quantity.
TOTAL_FERTILITY = r"total (marital )?fertility( rates?)?|\btm?fr\b"
SUMMARY_MEASURES = (
    rf"{TOTAL_FERTILITY}|general (marital )?fert\w*( rates?)?"
    r"|crude( birth| death)?( rates?)?|(infant|child|under \w+|adult|maternal) mortality( rates?)?"
    r"|mortality rate under 5"
)
NOT_NEEDED = (
    r"\b(se|id|mean|median)\b|standard error|margin of error|unweighted",
    r"wanted|cumulative|reproduction|pregnan|(still|foetal |fetal )(births|deaths)",
    r"expectancy|expectation of life|\bt ?x\b|above age|totpylived",
    r"\b(never|ever|formerly|not|non|un) ?(currently )?(married|us(e|ing|ers))",
    r"unmet.*(spac|limit|modern)|demand|\bknow|heard of|\baware|intend|(method|using).*all women"
    r"|all women.*(method|using)",
    r"(population|overall|adult|child) sex ratio|sex ratio of (the )?(total )?population",
)
_HOW_MANY = r"^((number|num|no|n|of|total|all|annual|registered|observed|(fe)?male|live) ?)*"
_BOYS, _GIRLS = r"\b(males?|boys?)\b", r"\b(females?|girls?)\b"
_PER = r"( live)?( births| born)? (per|/) (?P<base>[\d ]*)"
BOYS_PER_GIRL, GIRLS_PER_BOY = _BOYS + _PER + _GIRLS, _GIRLS + _PER + _BOYS
SHARE_OF_ONE_SEX = r"(share|proportion|per ?cent(age)?|%) (of )?(?P<sex>(fe)?male|boys|girls)\b"

# A quantity's rule matches anywhere in the words, and the first that fits wins.
QUANTITIES = {
    "ignore": "|".join((SUMMARY_MEASURES, *NOT_NEEDED)),
    "sex_ratio": r"sex ?ratio|\bsrb\b|share female|"
    + f"{BOYS_PER_GIRL}|{GIRLS_PER_BOY}|{SHARE_OF_ONE_SEX} (births|at birth)".replace(
        "P<base>", ":"
    ),
    "percent": r"pasfr|(percent(age)?|%) (distribution of (births|fert)|age specific)"
    r"|(percent(age)?|%) of (all )?births",
    "net_maternity": r"net ?maternity|^p [ax] m [ax]$",
    "acceptor_fertility": r"acceptor.*fert|fert.*(acceptor|protected)",
    "marital_fertility": r"asmfr|(?<!non )(?<!non)marital ?(?!status)(\w+ )?(fert|birth)"
    r"|births per .*(wi[fv]e|married)"
    r"|(fertility|asfr|birth)( rates?)? (of |among |for )?(married|wives)",
    "maternity": r"maternity(?!.*(asfr|fertility))|daughters|(female births|girls born) per",
    "asfr": r"asfr|fertility|birth rate|births per|^[n5]? ?f ?x\b",
    "unmet": r"unmet",
    "eligible": r"eligib(le|ility)(?! couples)|^z$",
    **METHODS,
    **OTHER_METHODS,
    "sterilised": r"sterili[sz]",
    "modern": r"modern|\bmcpr\b",
    "using": r"any method|\bus(ing|ers)\b|^use\b|contracepti\w+ (use|prev)|current use|\bcpr\b"
    r"|^prevalence|^contraception",
    "married_share": r"married ?share|share of (all )?(married|wives)(?! women)"
    r"|distribution of (all |currently )?(married|wives)|^(number of |no of )?wives$",
    "married": r"married|in union",
    "living_together": r"living together|living with|cohabit|consensual",
    "protected": r"protected|protection rate",
    "couples": r"couples",
    "nLx": r"\b[n51] ?l ?x\b|\bl x n$|person years(?! (at risk|of exposure))|life years lived"
    r"|pylived|stationary population",
    "lx": r"\bl ?x\b|survivors|number (surviving|of lives)|left alive|^survival$|^p a$",
    "qx": r"(\b|\d)n? ?q ?x\b|probabilit\w+ of (dying|death)|death probabilit|probdeath",
    "mx": r"(\b|\d)n? ?m ?x\b|death ?rate|mortality rate|asdr",
    "px": r"\b[n51]? ?p ?x\b|probabilit\w+ of surviv\w+ (between|to the next)|probsurv",
    "births": _HOW_MANY + "births",
    "deaths": _HOW_MANY + "deaths",
    "women": r"^(number of |no of |total |all )(women|females)\b|^(women|females) (aged?|\d)"
    r"|^((fe)?male |total |mid year )*pop(ulation)?\b|exposure|wom[ae]n years|person years",
    "value": r"^(obs |observation |fact |numeric )?value( numeric)?$|^numeric$|^estimate$",
    "rate": r"^rates?\b",
    "count": r"^(number|count)\b",
}
GENERIC = ("value", "rate", "count")  # these say that there are numbers, but not of what
FERTILITY = ("net_maternity", "asfr", "marital_fertility", "maternity", "births")
SURVIVAL = ("nLx", "lx", "qx", "mx", "px", "deaths")
WANTED = {
    "": (*FERTILITY, "percent", "couples"),
    "mortality": SURVIVAL,
    "sex_ratio": ("sex_ratio",),
}
"""What the main file is read for, and the files that these options name."""
SHARES = (
    "married",
    "living_together",
    "using",
    "modern",
    "sterilised",
    "eligible",
    "unmet",
    "protected",
    *METHODS,
    *OTHER_METHODS,
)
STATED_TOTALS = ("tfr", "total")  # figures for all ages, by which to check our own
RATE_OF = {"births": "asfr", "deaths": "mx"}
COUNTS = ("births", "deaths", "women", "couples")

SEXES = {
    "female": r"females?|wom[ae]n|fmle|girls|femmes|mujeres|frauen|weiblich|femmine|féminin"
    r"|mulheres",
    "male": r"males?|men|mle|boys|hommes|hombres|männer|männlich|maschi|masculin|homens",
    "both": r"both( sexes)?|btsx|persons|all sexes",
}
_FOR_EACH = r"(per|pour|por|je|/) ?"
# What a value is divided by: "per 1,000" and "1000 qx" are 1000, and "in thousands" is 0.001.
UNITS = {
    1_000_000: _FOR_EACH + r"(1 ?000 ?000|million)\b",
    100_000: _FOR_EACH
    + r"(100 ?000|1 00 000|lakh|hundred thousand|100k)\b|p hthab|\b100 ?000 ?n?[mq] ?x",
    10_000: _FOR_EACH + r"(10 ?000|ten thousand|10k)\b|\b10 ?000 ?n?[mq] ?x",
    1000: _FOR_EACH + r"(1 ?000|thousand|mille|mil|1k)\b|p thab|‰|\b1 ?000 ?n?[mq] ?x",
    100: r"%|\bper ?cent(age)?\b|\bpct\b|(per|pour|por|je) (100|hundred)\b",
    1: r"\bper (woman|wife|person|couple)\b|\b(proportion|fraction)\b",
    1e-3: r"\bthousands?\b|\bths\b|(^|[a-z] )000s?$|\b(x|in) ?1 ?000s?$",
    1e-5: r"\blakhs?\b",
    1e-6: r"(?<!per )\bmillions?\b",
}
BOUND = r"\b(lower|upper|low|high|lo|hi|lb|ub|[lu]ci|ci|ui|bounds?|limits?)\b"
ONE_BIRTH_ORDER = r"\b(first|1st|second|2nd|third|3rd) (order )?births?\b"
NFHS_ROUNDS = {1: "1992-93", 2: "1998-99", 3: "2005-06", 4: "2015-16", 5: "2019-21", 6: "2023-24"}
"""The years of India's National Family Health Surveys, which their fact sheets name by number."""
STRATA = r"\b(total|rural|urban|combined)\b"

# What a user assumes by giving a column one of these roles.
MEANINGS = {
    "asfr": "birth rates, of boys and girls together, for all women of each age",
    "maternity": "daughters born per woman a year, as m(x) does in textbooks",
    "women": "the number of women of each age",
    "mx": "death rates",
    "qx": "probabilities of dying",
    "lx": "survivors to each age",
    "nLx": "person-years lived in each age group",
    "sex_ratio": "the sex ratio at birth",
}
