"""The patterns for the words of labels and free text, with their meanings.

A parser tries each pattern at the position where a word starts.
"""

import re
from collections.abc import Iterable
from functools import cached_property

from qcm.base.markup import plain
from qcm.base.measured import COVARIANCE, YIELD

ENERGY, LAB_ENERGY, RATIO, N_PART, VALUE = "energy", "lab energy", "ratio", "N_part", "value"
# Columns that say what each row is, and hold no measured value.
KEYS = (
    "particle",
    "observable",
    "centrality",
    "system",
    "acceptance",
    "source",
    "unit",
    "estimator",
)
FACTORIAL, ORDINARY = "factorial", "ordinary"

_GAP = r"[\s_*]*"
_SQUARED, _CUBED = (rf"sigma{_GAP}\^?{_GAP}{n}" for n in (2, 3))
_ORDER = rf"{_GAP}([1-9][0-9]?)"
_OVER = r"[\s_]*(?:/|over)[\s_]*"
_NUCLEONS = r"<\s*(?:n_?)?p>?\s*\+\s*<?(?:n_?)?(?:pbar|anti-?p)\s*>"
_NET = r"(?:\s*\(\s*(?:n_?)?p\s*-\s*(?:n_?)?pbar\s*\))?"
_KAPPA = r"(?:kappa|(?-i:K))"  # factorial cumulants for STAR, and ordinary ones for ALICE and HADES
_MEAN = r"m(?:u)?"
_N_PART = rf"(?:<\s*)?n{_GAP}part(?:\s*>)?"
_COLLISION = r"(?:collision|c[. _]?m[. _]?s?\.?|cent(?:er|re)[ _-]of[ _-]mass)[ _-]*"
_ERROR = r"(?:err(?:ors?)?|unc[a-z]*)"
_AND = r"\.?\s*(?:\+|&|and|⊕|oplus)\s*"


class _Token:
    """A pattern for a word or phrase, which ignores case and cannot end inside a word.

    It is compiled on first use, since most jobs need no pattern and all together take 30 ms.
    """

    def __init__(self, pattern: str) -> None:
        self._pattern = pattern

    def match(self, text: str, start: int) -> re.Match[str] | None:
        return self._compiled.match(text, start)

    @cached_property
    def _compiled(self) -> re.Pattern[str]:
        # A token cannot end inside a word.
        return re.compile(rf"(?:{self._pattern})(?:(?<![a-z0-9])|(?![a-z0-9]))", re.IGNORECASE)


def _tokens(*entries: tuple[str, str]) -> list[tuple[_Token, str]]:
    return [(_Token(pattern), meaning) for pattern, meaning in entries]


# The first pattern that matches wins. Its groups fill the braces in the quantity's name.
QUANTITIES = _tokens(
    (rf"(?:[ept]|energy|momentum){_GAP}\(?(?:lab|beam|kin)[a-z]*\)?", LAB_ENERGY),
    (r"(?:lab[a-z]*|beam|kinetic)[\s_-]*(?:energy|momentum)", LAB_ENERGY),
    (rf"(?:sqrt|root){_GAP}\(?s(?:{_GAP}\(?nn\)?)?\)?(?:{_GAP}nn|\s*/\s*nucleon)?", ENERGY),
    (rf"s{_GAP}nn|(?:{_COLLISION})?energy|e(?:{_GAP}cms?)?(?![+^-])", ENERGY),
    (rf"c{_GAP}1,?1\s*\(p,\s*k\){_OVER}c{_GAP}2\s*\(k\)", COVARIANCE),
    (rf"(?:c|kappa){_GAP}2{_NET}{_OVER}(?:{_NUCLEONS}|\({_NUCLEONS}\)|skellam)", "C2/<p+pbar>"),
    (rf"c{_ORDER}(?:{_OVER}|_)c{_ORDER}", "C{}/C{}"),
    (rf"{_KAPPA}{_ORDER}(?:{_OVER}|_){_KAPPA}{_ORDER}", "κ{}/κ{}"),
    (rf"k{_ORDER}(?:{_OVER}|_)k{_ORDER}", "k{}/k{}"),
    (rf"(?:kappa|k){_GAP}{_SQUARED}", "C4/C2"),
    (rf"s{_GAP}{_CUBED}{_OVER}{_MEAN}", "C3/C1"),
    (rf"s{_GAP}sigma(?!\s*\^)", "C3/C2"),
    (rf"{_SQUARED}{_OVER}{_MEAN}|scaled variance", "C2/C1"),
    (rf"{_MEAN}{_OVER}{_SQUARED}", "C1/C2"),
    (r"mu(?![+^_-]|\s*[bsq]\b)", "C1"),
    (rf"{_SQUARED}|variance", "C2"),
    (rf"c{_ORDER}", "C{}"),
    (rf"{_KAPPA}{_ORDER}(?!\s*-\s*[0-9]+\s*%)", "κ{}"),
    (rf"k{_ORDER}(?!\s*-\s*[0-9]+\s*%)", "k{}"),
    (r"dn\s*[/_ ]?\s*dy(?:rap)?", YIELD),
    (rf"{_N_PART}|(?:number of )?participants", N_PART),
    (r"(?:yield[ _])?ratios?|r", RATIO),
    (r"yields?", YIELD),
    (r"values?", VALUE),
    (r"particles?|species|hadrons?|(?:pid|pdg(?:[ _]?(?:code|id))?)(?![ =:]*-?[0-9])", "particle"),
    (r"observables?|quantity", "observable"),
    (r"(?:cent(?:rality)?[ _])?estimator", "estimator"),
    (r"cent(?:rality)?(?:[ _](?:class|bin|range))?", "centrality"),
    (r"(?:collision[ _])?systems?|reaction|nuclei", "system"),
    (r"acceptance|cuts?|window|kinematics", "acceptance"),
    (r"source|data[ _]?set|experiment", "source"),
    (r"units?", "unit"),
)
ERROR_ROLES = _tokens(
    (r"un-?cor(?:r|related)?|point-to-point", "uncorrelated"),
    (r"corr(?:elated)?(?=[\s_.]*(?:sys|err|unc|$))", "sys"),
    (rf"stat{_AND}syst?|syst?{_AND}stat|tot(?:al)?{_ERROR}?|{_ERROR}tot|combined", "total"),
    (rf"stat(?:istical|s)?{_ERROR}?|{_ERROR}stat", "stat"),
    (rf"sys(?:t(?:ematics?)?)?{_ERROR}?|{_ERROR}syst?", "sys"),
    (
        rf"(?:ratio|y|value)?{_ERROR}|std[a-z]*(?:[ _.]+dev[a-z]*)?|sd|d ?(?:r|ratio|y|value)"
        r"|ey",
        "error",
    ),
    (r"±|\+/?-|(?:delta|sigma)(?![\s_]*[\^*0-9+-]|bar)", "error"),
)
SIDES = _tokens(("plus|up(?:per)?|high|hi|max", "up"), ("minus|down|low(?:er)?|lo|min", "down"))
RELATIVE = _Token(r"rel(?:ative)?|frac(?:tional)?")
ABSOLUTE = _Token(r"abs(?:olute)?")
PER_PAIR = _Token(
    rf"/\s*\(\s*(?:0?\.5\s*[*×x]?\s*{_N_PART}|{_N_PART}\s*/\s*2)\s*\)"
    rf"|2\s*/\s*{_N_PART}(?:[\s)]*[*×])?|per (?:participant pair|pair of participants)"
)
PERCENT = _Token(r"%|pct|per ?cent")
PER_MILLE = _Token(r"‰|per ?mille?")
ENERGY_UNIT = _Token(r"(?:/\s*)?(a\s*[*.]?\s*)?([mgt]e ?v)(?:\s*/\s*c)?(\s*/\s*(?:u|a|n|nucleon))?")
AT_ENERGY = _Token(r"([0-9]+(?:\.[0-9]+)?)\s*([mgt]ev)")
ESTIMATOR = _Token(r"ref[ _-]?mult[ _-]?[0-9]x?")
EQUALS = re.compile(r"[\s)\]]*(?:[=:≈]|of)?\s*")
POWER_OF_TEN = _Token(
    r"(?:in units of\s*|[x×*]\s*)?(?:10\s*(?:\^|\*\*)\s*\(?([+-]?[0-9]{1,2})\)?"
    r"|1(?:\.0)?e([+-]?[0-9]{1,2})|(10{2,9}|0\.0{0,8}1)(?![.0-9]))(?:\s*(?:[×*]|x(?![a-z])))?"
)

X_ERROR = _Token(r"ex|x[ _]?err(?:or)?")  # as ROOT's graphs have it
CUMULANT_KINDS = _tokens((r"factorial", FACTORIAL), (r"ordinary|non-factorial", ORDINARY))
# Words in a label that only give context, and cannot change what the number means.
CONTEXT = _Token(
    r"mid-?\s?rapidity|collisions?|star|data(?![ _]?set)|exp"
    r"|measured|cumulants?|of|in(?! units)|for|at|the|vs|versus|against|and"
)
# A word that is not understood, with any number that only counts it: "run 10", "BES-II", "v3.4".
WORD = _Token(
    r"(?:fig(?:ure)?|table|run|set|ref|col(?:umn)?|v(?:ersion)?)\.?[\s_-]*[0-9][0-9.]*[a-z]?"
    r"|(?:19|20)[0-9]{2}|[^\W\d_][^\W_]*(?:-(?:i+|[a-z]{2,})(?![a-z0-9]))*"
)
# Unknown words that may change what the number means.
DOUBTFUL = re.compile(
    r"(?i)log.*|ln|inv.*|reciprocal|squared?|scaled?|norm.*|per|over|times|skellam|poisson|double"
    r"|diff.*|sum|ppm|ppb|thousand.*|million.*|factor|offset|shift.*|sqrt|x[0-9]*|cl"
    r"|kappa.*|kurtosis|skewness|chi.*|deviations?|significance|pulls?"
)
# Unknown words that may name a particle.
LIKE_PARTICLE = re.compile(r"(?i)net.*|anti.*|kaons?|pions?|k|pi|xi.*|deuterons?|baryons?|charged?")
# Words in free text that cannot change what the rest of their clause means.
NEUTRAL = _Token(
    r"(?:a|an|all|our|my|own|this|these|are|is|with|within|to|as|by|from|on|function|dependence|taken"
    r"|shown|results?|measurements?|samples?|analysis|final|preliminary|published|central|most"
    r"|higher?|order|moments?|products?|fluctuations?|distributions?|multiplicit(?:y|ies)|number"
    r"|event-by-event|events?|collaboration|rhic|lhc|sps|alice|hades|phenix|brahms|na49|na61|shine"
    r"|bes(?:[ -]?(?:i+|[12]))?|scan|energies|centralities|description|name|title|comment|note)"
    r"|(?:fig(?:ure)?|table|run)\.?[\s_-]*[0-9][0-9.]*[a-z]?|(?:19|20)[0-9]{2}"
)
_MODELS = r"urqmd|hrg|ampt|hijing|smash|\bjam\b|phsd|epos|hydro|lattice|thermal-?fist"
MODEL = re.compile(rf"(?i){_MODELS}|qcm|\bmodel")  # in a column's title
_MODEL_IN_TEXT = re.compile(
    rf"(?i){_MODELS}|model (?:calculation|prediction|result|curve)"
    r"|(?:skellam|poisson|nbd|binomial) (?:baseline|expectation)"
)
_BESIDE_MODEL = re.compile(r"(?i)compar|\bdata|measure|against|versus|\bvs\b|correct|efficien")
OF_DETECTOR = re.compile(r"(?i)tof|tpc|pid|track|trigger|detector|select|identif|requir")
OF_CLASS = re.compile(r"(?i)(centrality|multiplicity) (from|in|with|by|is|at)\b")
# Words that suggest that a clause changes what the numbers mean, as a correction does.
BEARING = re.compile(
    r"corrected|correction|scal(ed|ing)|factor\b|multiplied|divided|times|shift"
    r"|offset|normali[sz]|subtract|feed|efficien|cbwc|\braw\b|in units|\blog|per ?cent"
    r"|(\bx|[×*]) ?10|10 ?\^"
)
# A text with one of these may say that a yield is for each participant, or for each pair of them.
FOR_EACH_PARTICIPANT = re.compile(
    r"(?i)(/|\bper\b)[\s(<*.05]*(n[\s_]*part|participant|pair of part)"
)
FOR_EACH_PAIR = re.compile(r"(?i)pair|0?\.5|(?<![0-9.^_a-z])2(?![0-9.])")


def model_named_in(texts: Iterable[str]) -> str:
    """Return the model whose values a table's texts say that it holds, or else an empty text.

    Only the first sentence of a title or description says what a table holds. It does not count if
    it also speaks of data, since it then compares them with the model.
    """
    lines = (line for text in texts for line in text.splitlines())
    for sentence in (re.split(r"(?<![Ff]ig)(?<!Fig. [0-9])\.\s", line)[0] for line in lines):
        if (model := _MODEL_IN_TEXT.search(sentence)) and not _BESIDE_MODEL.search(sentence):
            return model[0]
    return ""


def first_quantity(label: str) -> str | None:
    """Return the first quantity that a label names, or None.

    This is enough to recognise the energy and the centrality, without parsing the whole label. A
    cumulant's name is returned without its orders, as ``C{}``.
    """
    text = plain(label)
    for word in re.finditer(r"(?<![A-Za-z0-9])[A-Za-z<]", text):
        for pattern, name in QUANTITIES:
            if pattern.match(text, word.start()):
                return name
    return None
