"""Degrees of skill: in words, as letters or pictures, as colours, or as a number with some text."""

import colorsys
import re
from enum import IntEnum
from functools import lru_cache

from rotation_core.workbook.sources.cells import Value
from rotation_core.workbook.values import vocabulary as words


class Step(IntEnum):
    NONE = 0
    LEARNING = 1
    WITH_HELP = 2
    MIDDLING = 3
    ALONE = 4
    EXPERT = 5
    TEACHING = 6


_PHRASES = {phrase: Step(at) for at, phrases in enumerate(words.in_order("steps")) for phrase in phrases}
_QUARTERS = (Step.NONE, Step.LEARNING, Step.WITH_HELP, Step.ALONE, Step.TEACHING)
_FIFTHS = (*_QUARTERS[:4], Step.EXPERT, Step.TEACHING)
# Each is a whole scale: its signs mean this only where a table has no others.
_SIGNS = [
    dict(zip("iluo", _QUARTERS[1:], strict=True)),
    dict(zip("○◔◑◕●", _QUARTERS, strict=True)) | {"◐": Step.WITH_HELP, "⬤": Step.TEACHING},
    dict(zip("×△○◎", (Step.NONE, Step.WITH_HELP, Step.ALONE, Step.TEACHING), strict=True)),
    dict(zip("・▲△○◎★", _FIFTHS, strict=True)) | {"×": Step.NONE, "☆": Step.TEACHING},
    *(
        {sign * count: step for count, step in enumerate(steps) if count}
        for sign in "*★⭐+"
        for steps in (_QUARTERS, _FIFTHS)
    ),
]
_COLOURS = {"red": Step.NONE, "orange": Step.WITH_HELP, "amber": Step.WITH_HELP, "yellow": Step.WITH_HELP}
_COLOURS |= {"green": Step.ALONE}
_HUES = (
    (15, "red"),
    (48, "orange"),
    (68, "yellow"),
    (170, "green"),
    (255, "blue"),
    (335, "purple"),
    (361, "red"),
)
COLOUR_NAMES = {name for _, name in _HUES} | {"grey"}
_LEVEL_WORD = r"(?:l|lv|lvl|level|n|niveau|nivel|nível|stufe)\.? ?"
_NUMBERED = re.compile(
    rf"{_LEVEL_WORD}(\d\d?)|(?:{_LEVEL_WORD})?(\d\d?) ?[-–=:.)(] ?[^\W\d]\D*|\D{{3,}}\((\d\d?)\)"
)
# What symbol fonts show for the letters that are stored.
_SYMBOL_FONTS = {
    "wingdings": {"ü": "✓", "þ": "✓", "û": "✗", "ý": "✗", "o": "☐", "¨": "☐", "q": "☐", "l": "●", "n": "■"},
    "wingdings 2": {"P": "✓", "R": "✓", "O": "✗", "Q": "✗", "S": "✗", "T": "✗", "£": "☐"},
    "webdings": {"a": "✓", "r": "✗"},
    "marlett": {"a": "✓", "b": "✓", "r": "✗"},
}


@lru_cache(maxsize=10_000)
def step_of(text: str) -> Step | None:
    """What a word or phrase says of someone's skill, if anything."""
    found = words.phrases_in(text) & _PHRASES.keys()
    # "no help" overrules the "no" within it.
    whole = [one for one in found if not any(f" {one} " in f" {other} " for other in found - {one})]
    steps = [_PHRASES[phrase] for phrase in whole]
    if not steps:
        return None
    return min(steps) if min(steps) < Step.MIDDLING else max(steps)


def is_step(text: str) -> bool:
    """Whether the whole text is a degree of skill, as "In training" is and "Basic welding" is not."""
    return " ".join(words.plain_words(text)) in _PHRASES or numbered_level(text) is not None


def steps_of_signs(marks: set[str]) -> dict[str, Step]:
    """The scale, such as ILUO, that these marks belong to."""
    telling = marks - (words.NO - {"×"})
    fitting = (scale for scale in _SIGNS if telling <= scale.keys() and len(telling) > 1)
    return next((scale for scale in fitting if telling - words.MARKS), {})


def numbered_level(value: Value) -> float | None:
    """The 3 of "L3", "3 - Competent" or "Good (3)"."""
    found = _NUMBERED.fullmatch(words.mark_of(value)) if isinstance(value, str) else None
    return float(found[1] or found[2] or found[3]) if found else None


def shown_by_font(text: str, font: str) -> str:
    return _SYMBOL_FONTS.get(font.casefold(), {}).get(text, text)


def colour_name(shade: str) -> str | None:
    """A plain word for RRGGBB. White is no colour."""
    hue, light, saturation = colorsys.rgb_to_hls(*(part / 255 for part in bytes.fromhex(shade)))
    if light > 0.97:
        return None
    if saturation < 0.15 or light < 0.08:
        return "black" if light < 0.2 else "grey"
    return next(name for end, name in _HUES if 360 * hue < end)


def step_of_colour(name: str) -> Step | None:
    return next((_COLOURS[word] for word in name.split() if word in _COLOURS), None)
