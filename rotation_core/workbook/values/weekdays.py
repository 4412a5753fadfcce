"""Lists and spans of days in words, such as "Mon-Wed, Fri"."""

import re
from collections.abc import Iterator

from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.dates import weekday_of
from rotation_core.workbook.values.names import name_key

SPAN = re.compile(rf" (?:{words.any_of(words.marks('through'))}) |\.\.+|[-–—]")
AND = re.compile(rf"[,;&+]| (?:{words.any_of(words.marks('and'))}) ")
EVERY = re.compile(rf"(?:{words.any_of(words.marks('every'))}) ")
FROM = re.compile(r"^(?:(?:away|off) )?(?:from|on|am|vom|von|le|du|de|del|el|away|off) ")
_ISO_DATE = re.compile(r"\d{4}-\d\d?-\d\d?")
_WEEK_PARTS = {"weekend": "sat-sun", "weekends": "sat-sun", "weekday": "mon-fri", "weekdays": "mon-fri"}


def weekdays_in(text: str) -> list[int] | None:
    """For "Mon-Wed, Fri" and the like. None if any part is no weekday."""
    text = re.sub("[- ]feiras?", "", name_key(text))
    text = re.sub(" ?- ?", "-", SPAN.sub("-", AND.sub(",", FROM.sub("", text))))
    days: list[int] = []
    for part in re.split(r"[,/\s]+", text.strip(" ,")):
        ends = [
            weekday_of(end.removesuffix("s") if end.endswith("days") else end)
            for end in _WEEK_PARTS.get(part, part).split("-")
        ]
        first, last = ends[0], ends[-1]
        if first is None or last is None:
            return None
        days += [(first + step) % 7 for step in range((last - first) % 7 + 1)]
    return list(dict.fromkeys(days))


def spans_in(text: str) -> Iterator[tuple[str, str]]:
    """Each way to read it as a start and an end. The dashes within 2027-01-04 part nothing."""
    for dash in SPAN.finditer(_ISO_DATE.sub(lambda date: "0" * len(date[0]), text)):
        yield text[: dash.start()].strip(), text[dash.end() :].strip()
