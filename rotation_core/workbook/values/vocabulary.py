"""The words and marks that people put in their tables. The words are data, in `languages/`.

Labels are held as `label_key` gives them, marks as `mark_of` does, and phrases as `plain_words` does.
"""

import re
import tomllib
import unicodedata
from collections.abc import Iterable
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any

from rotation_core.workbook.sources.cells import Value, text_of

_LANGUAGES: list[dict[str, Any]] = [
    tomllib.loads(file.read_text("utf-8"))
    for file in sorted(
        files(__package__).joinpath("languages").iterdir(),
        key=lambda file: (file.name != "en.toml", file.name),
    )
    if file.name.endswith(".toml")
]
_LOOK_ALIKES = str.maketrans("◯〇", "○○", "\ufe0f")
_ACCENTS = re.compile("[\u0300-\u036f]")


def set_of(text: str) -> frozenset[str]:
    return frozenset(text.split())


def unaccented(text: str) -> str:
    return _ACCENTS.sub("", unicodedata.normalize("NFKD", text)).casefold()


def _split(lists: Iterable[str]) -> frozenset[str]:
    return frozenset(" ".join(entry.split()) for entry in ",".join(lists).split(",")) - {""}


@cache
def marks(key: str) -> frozenset[str]:
    return _split(language.get(key, "") for language in _LANGUAGES)


@cache
def phrases(key: str) -> frozenset[str]:
    return _split(unaccented(language.get(key, "")) for language in _LANGUAGES)


@cache
def labels(key: str) -> frozenset[str]:
    return frozenset(phrase.replace(" ", "") for phrase in phrases(key))


def any_of(known: Iterable[str]) -> str:
    """A pattern that tries the longest first, so that "hasta el" is never cut short by "hasta"."""
    return "|".join(sorted(known, key=lambda one: (-len(one), one)))


def in_order(key: str) -> list[frozenset[str]]:
    """For a list such as the months: each entry's spellings in all the languages."""
    lists = [language[key] for language in _LANGUAGES if key in language]
    return [_split(map(unaccented, entries)) for entries in zip(*lists, strict=True)]


def spelling(key: str, at: int, like: str = "", beside: str = "") -> str:
    """A month or a weekday, in the language of `like`, and cut as short as that is.

    Where several languages have that word, the text `beside` it decides.
    """
    word, others = unaccented(like), set(plain_words(beside))

    def n_shared(language: dict[str, Any]) -> int:
        return len(others & set(unaccented(" ".join(language["months"] + language["weekdays"])).split()))

    languages = sorted((one for one in _LANGUAGES if key in one), key=n_shared, reverse=True)
    wholes: list[list[str]] = [[entry.split()[0] for entry in language[key]] for language in languages]
    for fits in (str.__eq__, str.startswith):
        for names in wholes:
            if model := next((name for name in names if fits(unaccented(name), word)), None):
                return names[at] if len(model) == len(word) or not word else names[at][: len(word)]
    return wholes[0][at][:3]


def sheet_titles(role: str) -> frozenset[str]:
    return _split(language.get("sheets", {}).get(role, "") for language in _LANGUAGES)


@lru_cache(maxsize=50_000, typed=True)
def plain_words(value: Value) -> tuple[str, ...]:
    """ "Skill_Level (2)" and "SkillLevel2" are both skill, level, 2."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text_of(value)[:300])
    return tuple(re.findall(r"[^\W\d_]+|\d+", unaccented(text)))


@lru_cache(maxsize=50_000, typed=True)
def phrases_in(value: Value) -> frozenset[str]:
    """Each word, and each run of two or three."""
    found = plain_words(value)
    return frozenset(" ".join(found[at : at + size]) for size in (1, 2, 3) for at in range(len(found)))


def mentions(value: Value, known: frozenset[str]) -> bool:
    return isinstance(value, str) and not known.isdisjoint(phrases_in(value))


@lru_cache(maxsize=10_000, typed=True)
def mark_of(value: Value) -> str:
    return unicodedata.normalize("NFKC", text_of(value)).casefold().translate(_LOOK_ALIKES)


WORKER, TASK, SKILL = labels("worker"), labels("task"), labels("skill")
AMOUNT, LEVEL = labels("amount"), labels("level")
FIRST_NAME, LAST_NAME, IDENTIFIER = labels("first_name"), labels("last_name"), labels("identifier")
ABOUT_A_WORKER, WORK_DETAILS = labels("about_a_worker"), labels("work_details")
PLACE, TOTAL, ACTUAL, TARGET = (
    labels("place"),
    labels("total") | labels("statistics"),
    labels("actual"),
    labels("target"),
)
LEGEND, NOT_PEOPLE, ROTA = labels("legend"), labels("not_people"), phrases("rota")
AWAY, PRESENT, CALLED_OFF = labels("away"), labels("present"), labels("called_off")
# Of two columns for one task, those that count and those that do not.
COUNTING, NOT_COUNTING = ACTUAL | labels("expiry"), TARGET | labels("trained_on")
GONE, STAND_INS, OPEN_ENDED = labels("gone"), phrases("stand_ins"), phrases("open_ended")
ABOUT_WORDS, SUMMARY_WORDS = phrases("about_words"), phrases("summary_words")
ABOUT_SKILLS, ABOUT_COSTS = phrases("about_skills"), phrases("about_costs")
ABOUT_SCORES, ABOUT_LEAVE = phrases("about_scores"), phrases("about_leave")
# A day off is no leave, though a sheet of days off is read as one.
OF_LEAVE, CANNOT = ABOUT_LEAVE - phrases("days_off"), phrases("cannot")
EXPIRY, TRAINED_ON = phrases("expiry"), phrases("trained_on")
RESTRICTIONS = phrases("restrictions")
TASK_WORDS, FIRST_NAMES = phrases("task_words"), phrases("first_names")

# These are people's names too.
TOTAL_OR_NAME = set_of("max min suma summa")
# These are tasks too.
DETAIL_OR_TASK = set_of("supervisor manager phone email photo")
# Where two columns answer to one field, these labels give way.
VAGUE = labels("day") - set_of("date dates datum fecha data") | set_of(
    "rate value level time hours minutes wage grade status price skill skills"
)

YES = marks("yes") | set_of("✓ ✔ ✅ ☑ √ ● • ■ + * ü þ 🗸 ⬤ ★")
NO = marks("no") | set_of("- -- --- – — − / ✗ ✘ ❌ 🚫 ☐ ∞ û ý")
# These mean "yes" in one table and "no" in the next.
CROSS = set_of("x × х ✕ ☒ ✖")
RING = set_of("o ○")
MARKS = YES | NO | CROSS | RING
