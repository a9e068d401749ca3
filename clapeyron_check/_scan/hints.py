"""What a routine's names, comments and constants suggest. A hint only says where to look harder."""

import re
from collections.abc import Collection
from functools import cache
from typing import NamedTuple

from .._catalogue.formulas import catalogue
from .._readers.source.syntax import Namespace
from .._readers.source.terms import Constant, Term
from .._readers.source.text import Place

_SATURATION = re.compile(
    r"svp|\b(?:e|p|vp|pv|pw|ew|ei) ?sat|\b(?:e|pv|pw) ?s[wil]?\b|esat|psat|foeew|goff|tetens|magnus|antoine"
    r"|sat\w* (?:\w+ )?(?:vap|pres|vp\b|e\b)|satvap|\bpres\w* sat"
)
_PRESSURE = re.compile(rf"{_SATURATION.pattern}|\bp ?vap|vapou?r ?pres|\bvap pres")
_SLOPE = re.compile(
    r"slope|deriv|prime|gradient|\bdelta\b|\bd ?(?:e|p|ln|svp|q|r)(?:s|w|v|\b)"
    r"|\b(?:d ?)?(?:[epqr]|svp)\w{0,4} ?d ?t(?:emp|k|c)?\b"
)
_INVERSE = re.compile(
    r"\bdew|frost|\bt ?sat|sat\w* (?:vap\w* )?temp|\btemp\w* sat|boiling (?!pres)|\binv|\bt ?d(?:ew|p)?\b"
)
_LATENT_HEAT = re.compile(r"latent|\bl ?(?:v|s|h|vap|sub)\b|\b[hl] ?vap|vapori[sz]ation|foelh|\bhfg")
_HUMIDITY = re.compile(r"\bd? ?[qr] ?[vw]?s|\bq\b|mix|humid|\bmrs|qsat")
_OTHER = re.compile(r"dens|rho|enthal|entrop|visc|conduct|deficit|vpd|volume|tension|fuga|poynt|enhanc|melt|\btest")
_IN_COMMENTS = re.compile(r"(?is)satura\w+.{0,40}vapou?r.{0,10}pres|pressure of (?:water )?vapou?r at saturation")
_LINES_ABOVE, _LINES_WITHIN = 6, 12  # where a routine's own comment is looked for
_TELLING_DIGITS = 3  # and a constant with fewer, or one that defines a scale of temperature, is anyone's
_OF_SCALES = (273.15, 273.16, 273.0, 373.15, 373.16, 459.67)
_MANTISSAS_OF_SCALES = frozenset(f"{each:g}".replace(".", "") for each in _OF_SCALES)
_FEWEST_SHARED = 2


def _words(name: str) -> str:
    """A name in lower-case words, as far as it says what is computed, and not what from."""
    words = re.sub(r"[\W_\d]+|(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", name).lower()
    return re.split(r" (?:from|given) ", words)[0].split(" to ")[-1]


def is_about_saturation(*names: str) -> bool:
    """Whether some names say so, and not only that it is a vapor pressure, which may be the actual one."""
    return any(_SATURATION.search(_words(each)) for each in names)


def suggested(*names: str, is_related: bool = False) -> str:
    """The quantity that the first telling one of some names suggests: a key of `behaviour.GIVES`, or nothing.

    Words such as "slope" only count beside those of saturation, or where the routine `is_related` to one that is found.
    """
    spelled = [_words(each) for each in names]
    is_related |= any(_PRESSURE.search(x) or re.search(r"sat|ln ?pw|\bdes", x) for x in spelled)
    for words in spelled:
        if _LATENT_HEAT.search(words):
            return "other" if re.search("melt|fus|freez", words) else "latent heat"
        if _OTHER.search(words):
            return "other"
        if _HUMIDITY.search(words):
            return "humidity slope" if _SLOPE.search(words) else "humidity"
        if _SLOPE.search(words) and is_related:
            return "slope"
        if _INVERSE.search(words) and (is_related or "dew" in words):
            return "inverse"
        if _PRESSURE.search(words):
            return "pressure"
    return ""


def is_described_as_saturation(routine: Namespace) -> bool:
    """Whether the text at its head speaks of the saturation vapor pressure."""
    file, line = routine.place.file, routine.place.line
    start = file.line(max(line - _LINES_ABOVE, 1)).start
    end = min(file.line(min(line + _LINES_WITHIN, file.line_at(routine.place.end - 1))).end, routine.place.end)
    return bool(_IN_COMMENTS.search(file.data[start:end].decode(errors="replace")))


def speaks_of_vapor(routine: Namespace) -> bool:
    return bool(re.search(r"(?i)vapou?r|satura|humid|dew", routine.place.text))


def speaks_of_water(routine: Namespace) -> bool:
    return bool(re.search(r"(?i)water|h2o|\bice\b|humid|dew|svp|\be_?s(?:at)?\b|q_?sat", routine.place.text))


def is_temperature(name: str) -> bool:
    return bool(re.search(r"(?i)^[pz]?t|temp", name.rpartition(".")[2])) and not is_freezing_point(name)


def is_freezing_point(name: str) -> bool:
    return bool(re.search(r"(?i)fr(?:ee)?z|melt|trip|^t_?0$", name))


def is_total_pressure(name: str) -> bool:
    return bool(
        re.match(
            r"(?i)(?!.*(?:vap|sat|pw))(?:p(?![a-z]{3})|patm|pair|psfc|.*(?:pres|prs|baro))", name.rpartition(".")[2]
        )
    )


def telling_constants(term: Term) -> list[Constant]:
    """Its numbers that have digits enough to be some formula's own."""
    constants = (each for each in term.walk() if isinstance(each, Constant) and each.value not in _OF_SCALES)
    return [each for each in constants if len(mantissa(each.digits)) >= _TELLING_DIGITS]


def mantissa(digits: str) -> str:
    """A number's digits, without its point, its zeros at either end and its power of ten."""
    return digits.partition("e")[0].replace(".", "").strip("0")


class Source(NamedTuple):
    """A formula that code may have its constants from: their `mantissas`, and the CAS number of its substance."""

    mantissas: frozenset[str]
    cas: str
    is_published: bool = False


def mantissas(term: Term) -> frozenset[str]:
    return frozenset(mantissa(each.digits) for each in telling_constants(term))


def borrowed(term: Term, relatives: Collection[Source] = ()) -> Source | None:
    """The formulas that a term has several constants of, as one: from the catalogue, or from among its `relatives`."""
    own = mantissas(term)
    sources = [each for each in (*_catalogued(), *relatives) if len(each.mantissas & own) >= _FEWEST_SHARED]
    best = max(sources, key=lambda each: (each.is_published, len(each.mantissas & own), each.cas), default=None)
    return best and best._replace(mantissas=frozenset().union(*(each.mantissas for each in sources)))


def has_borrowed_constants(code: str) -> bool:
    own = {mantissa(each) for each in re.findall(r"\d*\.\d+", code)} - _MANTISSAS_OF_SCALES
    telling = {each for each in own if len(each) >= _TELLING_DIGITS}
    return any(len(each.mantissas & telling) >= _FEWEST_SHARED for each in _catalogued())


@cache
def _catalogued() -> set[Source]:
    return {Source(frozenset(map(mantissa, each.constants)), each.substance, True) for each in catalogue()}


def may_hold_a_formula(place: Place) -> bool:
    """Whether some text that could not be parsed has the words of a saturation routine, and an exponential."""
    text = place.text
    return bool(re.search(r"(?i)exp *\(|\*\*|pow *\(", text) and re.search(r"(?i)svp|[epq]_?sat|satura", text))
