"""Every reason to take a line of a grid for something else than a person or a task."""

import re
from collections.abc import Callable
from itertools import islice

from rotation_core.workbook.reading.clues import Clue, Verdict
from rotation_core.workbook.reading.grid.entries import SAMPLE
from rotation_core.workbook.reading.grid.lines.facts import FACTS, SUMMING, Line
from rotation_core.workbook.reading.grid.sides import counts_up, is_identifier
from rotation_core.workbook.sources.cells import label_key, text_of
from rotation_core.workbook.values import vocabulary as words

_EXTREMES: dict[str, Callable[[list[float]], float]] = {"max": max, "min": min}
_FILLERS = words.WORKER | words.TASK | words.SKILL | words.LEVEL | words.IDENTIFIER | words.TOTAL_OR_NAME
_FILLERS |= words.set_of("of de per at in and service fully")
_GROUPS = words.PLACE | words.labels("groups")


def _is_a_nameless_figure(line: Line) -> bool:
    """Words, a rule of dashes, zeros, a numbering, or totals after the last name."""
    if line.name or not line.values:
        return False
    lines = line.lines
    later = (name for at, name in lines.side.names.items() if at > line.at and lines[at].has_entries)
    return (
        not line.has_entries
        or all(set(text_of(value)) <= set("-–—0") for value in line.values)
        or (not lines.kept and line.is_before_names)
        or line.combines()
        or (not any(later) and line.is_out_of_scale)
    )


def _is_a_total(line: Line) -> bool:
    return line.key in words.TOTAL or (words.mentions(line.name, words.TOTAL) and line.combines())


def _is_an_extreme(line: Line) -> bool:
    return line.key in words.TOTAL_OR_NAME and (
        line.is_task
        or line.lines.is_past_a_total
        or (len(line.lines.kept) > 2 and line.combines(_EXTREMES.get(line.key, sum)))
    )


def _is_a_legend(line: Line) -> bool:
    is_apart = line.is_row and line.at >= line.lines.last_filled and line.follows_a_gap
    return is_apart and len(line.values) == 1 and words.mark_of(line.name) in words.MARKS


def _is_worked_out(line: Line) -> bool:
    """One figure, set apart from a full table of costs."""
    lines = line.lines
    if not (line.is_row and lines.may_be_costs and line.at == lines.last_filled and len(line.values) == 1):
        return False
    sizes = (len(lines[at].values) for at in islice(lines.kept, SAMPLE) if lines[at].has_entries)
    is_apart = line.follows_a_gap or not lines[line.at - 1].has_entries
    return is_apart and min(sizes, default=0) > 2 and not line.is_like_a_person


def _is_a_note(line: Line) -> bool:
    lines, name = line.lines, line.name
    if not line.is_row:
        is_apart = line.follows_a_gap and line.at - 1 != lines.names_column and line.is_past_the_end
        return not line.values and (is_apart or (len(name.split()) > 4 and not line.is_task))
    if line.has_entries:
        return len(line.values) == 1 and name.endswith(":")
    between = range(lines.last_filled + 1, min(line.at, lines.last_filled + 10_000))
    is_below = line.at > lines.last_filled >= 0 and (
        lines.is_past_a_total or any(at not in lines.side.names for at in between)
    )
    if is_below or (len(line.values) == 1 and name.endswith(":")):
        return True
    return (
        line.is_past_the_end and bool(re.search(r"[:=]\s|^[*#(]", name)) if line.is_task else _is_prose(line)
    )


def _is_prose(line: Line) -> bool:
    parts = line.name.split()
    is_sentence = len(parts) > 2 and any(part.islower() for part in parts[1:]) and not parts[0].islower()
    is_long_name = line.is_like_a_person and parts[-1].istitle() and len(parts) < 6
    has_signs = re.search(r"[:=]\s|:$|^[*#(]|^notes?\b|^\W*$", line.name, re.IGNORECASE) is not None
    return has_signs or ((is_sentence or len(parts) > 4) and not is_long_name)


def _has_an_aside_s_label(line: Line) -> bool:
    return _is_an_extreme(line) or _names_a_fact(line) or _names_a_tally(line)


def _is_plainly_no_aside(line: Line) -> bool:
    """Its cells overrule its label: Notes with ticks, or Nurse with levels, is a task."""
    if not _is_open_to_doubt(line) or not (line.is_task or line.is_like_a_person):
        return False
    if line.is_task and line.key in words.DETAIL_OR_TASK:
        return line.has_entries and all(len(text_of(one)) < 7 for one in line.values)
    if line.is_task and line.key in ("count", "active"):
        return line.has_entries and (line.is_among_others or (line.lines.may_be_costs and not line.has_marks))
    if line.is_task and line.key in words.WORKER:
        return line.is_like_the_rest
    is_placed_as_one = line.is_among_others or not (
        line.key in words.labels("yes_or_no_facts") or _names_a_tally(line)
    )
    return line.is_ticked_like_the_rest and is_placed_as_one


def _is_open_to_doubt(line: Line) -> bool:
    """Only its label, of one word, speaks against it."""
    is_set_aside = line.is_before_names or line.lines.is_past_a_total or line.key in words.IDENTIFIER
    return len(line.words) == 1 and not is_set_aside and _has_an_aside_s_label(line)


def _is_in_dispute(line: Line) -> bool:
    return (
        _is_open_to_doubt(line) and line.is_like_the_rest and line.key not in words.labels("yes_or_no_facts")
    )


def _is_likely_no_aside(line: Line) -> bool:
    is_likely = line.is_among_others or not (
        line.lines.may_be_costs or line.key in words.labels("numbered_facts")
    )
    return (
        _is_in_dispute(line)
        and is_likely
        and (line.is_like_a_person or (line.is_task and not _names_a_tally(line)))
    )


def _names_a_fact(line: Line) -> bool:
    if line.is_task:
        return line.key in FACTS | words.WORKER | words.LAST_NAME or line.name in ("#", "%")
    return line.key in (FACTS | words.labels("about_a_task")) - words.DETAIL_OR_TASK and len(line.key) > 2


def _is_full_of_text(line: Line) -> bool:
    return line.is_task and 5 * len(line.values) > 3 * min(len(line.lines.across), SAMPLE) and line.is_text


def _numbers_the_people(line: Line) -> bool:
    is_a_numbering = line.key in words.PLACE or is_identifier(line.name) or counts_up(line.values)
    return line.is_task and line.is_before_names and is_a_numbering


def _names_a_tally(line: Line) -> bool:
    """Such as "No. trained", "Required level" or "Years of service"."""
    found = {word for word in line.words if not word.isdecimal()}
    is_labelled = not SUMMING.isdisjoint(found) and found <= SUMMING | _FILLERS
    return (
        is_labelled
        and not line.is_like_a_person
        and not line.has_marks
        and (line.is_task or bool(line.values))
    )


def _names_a_group(line: Line) -> bool:
    is_group = not _GROUPS.isdisjoint(line.words)
    return line.name.endswith(":") or (
        is_group and all(_GROUPS.isdisjoint(other.words) for other in line.lines.filled)
    )


def _opens_a_section(line: Line) -> bool:
    def shouts(one: Line) -> bool:
        return one.name.isupper() and len(one.name) > 4

    lines = line.lines
    return (line.is_task and line.is_row) and (
        lines.has_sections
        or line.at in lines.merged_rows
        or (shouts(line) and not any(map(shouts, lines.filled)))
    )


def _speaks_of_figures(line: Line) -> bool:
    has_sign = "%" in line.name or line.name.startswith("#")
    is_labelled = has_sign or words.mentions(line.name, SUMMING) or line.key in words.LEVEL
    return is_labelled and not line.has_marks and not line.is_like_a_person


def _holds_figures(line: Line) -> bool:
    return (line.is_out_of_scale and not line.is_like_a_person) or line.is_the_sum


def _is_likely_a_figure(line: Line) -> bool:
    if _speaks_of_figures(line):
        return not line.is_task or "%" in line.name or not SUMMING.isdisjoint(line.words[:1])
    return _holds_figures(line) and not line.lines.may_be_costs


def _stands_apart(line: Line) -> bool:
    lines = line.lines
    is_last = line.is_row and line.at == lines.last_filled > min(lines.side.names) and line.follows_a_gap
    return (
        is_last and len(lines.across) > 2 and len(line.values) == 1 and line.cell(lines.across[0]) is not None
    )


def _stands_left(line: Line) -> bool:
    return line.is_before_names and max(line.lines.kept) > line.lines.names_column


def _has_left(line: Line) -> bool:
    facts = ((label_key(label), line.cell(at)) for at, label in line.lines.facts.items())
    return not line.is_task and (
        line.at in line.lines.under_leavers
        or any(
            label_key(value) in words.GONE
            or (key in words.labels("active") and words.mark_of(value) in words.NO | {"0"})
            for key, value in facts
        )
    )


def _is_numbered(name: str) -> bool:
    """Such as the "Employee 9" and "Skill 6" that a template leaves."""
    *noun, number = words.plain_words(name) or ("",)
    return number.isdecimal() and "".join(noun) in words.WORKER | words.SKILL | {"task"}


def _is_doubtful(line: Line) -> bool:
    name, found = line.name, line.words
    if line.at in line.lines.odd_ends or line.key in words.labels("margins"):
        return True
    if _is_numbered(name) and not line.values:
        return not _is_numbered(next(iter(line.lines.kept.values())))
    if not line.is_task:
        return not words.STAND_INS.isdisjoint(found[:1]) or name.endswith("?")
    return not line.lines.may_be_costs and (
        line.key in words.labels("person_or_task")
        or (
            len(found) > 1
            and (found[0] in {"is", "has"} | words.ABOUT_WORDS or found[-1] in ("date", "hours"))
        )
        or " ".join(found) in words.ABOUT_WORDS
        or (name.endswith("?") and words.mentions(name, words.SUMMARY_WORDS))
    )


_FIGURE = "could be a {}, or a figure about the others"
_DISPUTED = "is filled in like a {}, but may be a fact or a figure"
_APART = "stands apart from the grid, and could be a {} or a note"
TOTAL = Clue(Verdict.LEAVE, "a total", _is_a_total)
STRUCK_OUT = Clue[Line](Verdict.RATHER_LEAVE, "struck out", lambda line: line.at in line.lines.struck)
DOUBTFUL = Clue(Verdict.RATHER_LEAVE, "perhaps no {}", _is_doubtful)

# The clues, by when they are tried. A {} stands for "worker" or "task".
OF_EACH_LINE: list[Clue[Line]] = [
    Clue(Verdict.LEAVE, "figures without a name", _is_a_nameless_figure),
    Clue(Verdict.KEEP, "has no name", lambda line: not line.name),
    TOTAL,
    Clue(Verdict.LEAVE, "the headings again", lambda line: line.repeats_labels),
    Clue(Verdict.LEAVE, "a legend", _is_a_legend),
    Clue(Verdict.LEAVE, "a figure worked out from the table", _is_worked_out),
    Clue(Verdict.LEAVE, "a note", _is_a_note),
    Clue(Verdict.LEAVE, "a weekday", lambda line: line.is_task and line.at in line.lines.weekdays),
    Clue(Verdict.KEEP, "holds what the others hold", _is_plainly_no_aside),
    Clue(Verdict.RATHER_KEEP, _DISPUTED, _is_likely_no_aside),
    Clue(Verdict.RATHER_LEAVE, _DISPUTED, _is_in_dispute),
    Clue(Verdict.LEAVE, "the highest or lowest of the others", _is_an_extreme),
    Clue(Verdict.LEAVE, "a fact, by its label", _names_a_fact),
    Clue(Verdict.LEAVE, "holds text", _is_full_of_text),
    Clue(Verdict.LEAVE, "numbers or places the people", _numbers_the_people),
    Clue(Verdict.LEAVE, "a tally, by its label", _names_a_tally),
]
OF_EMPTY_LINES: list[Clue[Line]] = [
    Clue(Verdict.HEADING, "the heading of a group", _names_a_group),
    Clue(Verdict.HEADING, "the heading of a section", _opens_a_section),
]
# Facts about people, and totals, stand before or after the tasks, and seldom among them.
FROM_EACH_END: list[Clue[Line]] = [
    Clue(Verdict.LEAVE, "holds text", lambda line: line.is_task and line.is_text),
    Clue(
        Verdict.LEAVE,
        "a figure about the others",
        lambda line: _speaks_of_figures(line) and _holds_figures(line),
    ),
    Clue(Verdict.RATHER_LEAVE, _FIGURE, _is_likely_a_figure),
    Clue(Verdict.RATHER_KEEP, _FIGURE, _speaks_of_figures),
    Clue(Verdict.KEEP, "equals the sum of the others", lambda line: line.is_the_sum),
]
OF_STRAYS: list[Clue[Line]] = [
    Clue(Verdict.RATHER_LEAVE, "stands left of the names, and could be a {} or not", _stands_left),
    Clue(Verdict.RATHER_KEEP, _APART, lambda line: _stands_apart(line) and line.is_like_a_person),
    Clue(Verdict.RATHER_LEAVE, _APART, _stands_apart),
]
# Once both sides are settled. One question covers all the lines of a clue.
GONE: list[Clue[Line]] = [
    STRUCK_OUT,
    Clue(Verdict.RATHER_LEAVE, "hidden", lambda line: line.at in line.lines.hidden),
    Clue(Verdict.RATHER_LEAVE, "marked as no longer here", _has_left),
]
SET_APART = [*GONE, DOUBTFUL]
