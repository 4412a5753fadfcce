"""Lists and spans of days in words, such as "Mon-Wed, Fri"."""

import re

from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.dates import weekday_of
from rotation_core.workbook.values.names import name_key

SPAN = re.compile(rf" (?:{words.any_of(words.marks('through'))}) |\.\.+|[-–—]")
AND = re.compile(rf"[,;&+]| (?:{words.any_of(words.marks('and'))}) ")
EVERY = re.compile(rf"(?:{words.any_of(words.marks('every'))}) ")
FROM = re.compile(r"^(?:(?:away|off) )?(?:from|on|am|vom|von|le|du|de|del|el|away|off) ")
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
