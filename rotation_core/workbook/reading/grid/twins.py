"""Lines that share a name: Actual beside Target, one task in two areas, two people called Ana."""

import re
from collections import Counter

from rotation_core.workbook.questions import asking, choice
from rotation_core.workbook.reading.grid.entries import are_twins
from rotation_core.workbook.reading.grid.lines.facts import Lines
from rotation_core.workbook.reading.grid.sides import Side, is_identifier
from rotation_core.workbook.settings import Values
from rotation_core.workbook.sources.cells import address, label_key, shown, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.names import name_key


def keep_one_of_each_pair(side: Side, noun: str, values: Values, notes: list[str]) -> None:
    """Where each name has several lines, such as Actual and Target, take the others off the side."""
    names, kinds = _kinds_in_labels(side) or _kinds_in_names(side) or ({}, {})
    keys = {label_key(kind): kind for kind in kinds.values()}
    wanted = label_key(values["values_in"])
    if not kinds or wanted == "all":
        return
    levels = [key for key, kind in keys.items() if not words.mentions(kind, words.EXPIRY | words.TRAINED_ON)]
    if (
        wanted not in keys
        and len(levels) == 1
        and any(words.mentions(one, words.EXPIRY) for one in keys.values())
    ):
        # The dates of expiry are found again beside the levels.
        wanted = levels[0]
    elif wanted not in keys:
        actual = [key for key in keys if key in words.COUNTING]
        if len(actual) != 1 or not keys.keys() & words.NOT_COUNTING:
            each = choice(f"Each is a {noun} of its own", values_in="all")
            ones = [choice(f"Only {shown(kind)} counts", values_in=kind) for kind in keys.values()]
            line = next(iter(kinds))
            doubt = side.sheet.error(
                *side.name_spot(line),
                f"{shown(names[line])} and the others each have "
                f"{' and '.join(map(shown, keys.values()))}. Which counts?",
            )
            if noun == "worker" or actual:
                raise asking(doubt, *ones, each)
            if words.PLACE.isdisjoint(words.plain_words(names[line])):
                raise asking(doubt, each, *ones, for_a_script=each)
            return
        wanted = actual[0]
    if len(levels) > 1 or wanted not in levels:
        notes.append(f"{side.sheet.name}: of each {noun}'s values, {shown(keys[wanted])} was read.")
    first = next(line for line, kind in kinds.items() if label_key(kind) == wanted)
    side.others = {
        band: one for band, one in side.others.items() if label_key(side.at(first, band)) != wanted
    }
    side.names = {
        line: names.get(line, name)
        for line, name in side.names.items()
        if line not in kinds or label_key(kinds[line]) == wanted
    }


def _kinds_in_labels(side: Side) -> tuple[dict[int, str], dict[int, str]] | None:
    """Each line's name, and its kind, where a second row of labels repeats under every name."""
    bands = [side.named_by, *side.others]
    for band in bands:
        labels = {line: text for line in side.names if (text := text_of(side.at(line, band)))}
        counts = Counter(map(name_key, labels.values()))
        kinds = {line: text for line, text in labels.items() if counts[name_key(text)] > 1}
        if not 1 < len({name_key(text) for text in kinds.values()}) < 5 or 2 * len(kinds) < len(side.names):
            continue
        for other in (other for other in bands if other != band):
            names = {line: name for line, name in side.spread(other).items() if line in kinds}
            pairs = {(name_key(names[line]), name_key(kinds[line])) for line in kinds}
            n_names, n_kinds = (len(set(part)) for part in zip(*pairs, strict=True))
            is_regular = len(kinds) == len(pairs) == n_names * n_kinds
            if (
                all(names.values())
                and n_names > 1
                and (is_regular or (len(kinds) == len(pairs) > n_names and are_twins(list(kinds.values()))))
            ):
                return names, kinds
    return None


def _kinds_in_names(side: Side) -> tuple[dict[int, str], dict[int, str]] | None:
    """The same, from labels such as "Weld (target)"."""
    parts = {
        line: found
        for line, name in side.names.items()
        if (found := re.fullmatch(r"(.+?)[\s_(\[:/-]+(\w+)[)\]]?", name))
    }
    kinds = {
        line: found[2]
        for line, found in parts.items()
        if label_key(found[2]) in words.COUNTING | words.TARGET
    }
    names = {line: parts[line][1] for line in kinds}
    stems = Counter(map(name_key, names.values()))
    bare = {line: name for line, name in side.names.items() if name_key(name) in stems}
    if len(stems) < 2 or len(kinds) + len(bare) < 2 * len(stems):
        return None
    return names | bare, kinds | dict.fromkeys(bare, "Actual")


def tell_apart(found: Lines, repeats: str | None) -> None:
    """Give the lines of `found.kept` that share a name each their own, or ask."""
    side, noun, kept = found.side, found.noun, found.kept
    for better in (_with_identifier, _with_group) if noun == "task" else (_with_identifier,):
        if twins := _twins(kept):
            kept.update(better(side, found, twins))
    if not (twins := _twins(kept)):
        return
    if repeats is None:
        name = kept[twins[0]]
        first, second = [line for line in twins if name_key(kept[line]) == name_key(name)][:2]
        fault = (
            f"the {noun} {shown(kept[second])} is also in {address(*side.name_spot(first))}. "
            "Are they one or two?"
        )
        raise asking(
            side.sheet.error(*side.name_spot(second), fault),
            choice(f"Two {noun}s: {name} and {name} (2)", repeats="apart"),
            choice(f"One: read only {side.described(second)}", repeats="last"),
            choice(f"One: read only {side.described(first)}", repeats="first"),
            is_slip=True,
        )
    seen: Counter[str] = Counter()
    for line in reversed(twins) if repeats == "last" else twins:
        seen[key := name_key(kept[line])] += 1
        if seen[key] > 1 and repeats == "apart":
            kept[line] += f" ({seen[key]})"
        elif seen[key] > 1:
            del kept[line]
            found.skipped[line] = "the same name again"


def _twins(names: dict[int, str]) -> list[int]:
    counts = Counter(map(name_key, names.values()))
    return [line for line, name in names.items() if counts[name_key(name)] > 1]


def _with_identifier(side: Side, found: Lines, twins: list[int]) -> dict[int, str]:
    for band in (band for band, label in side.others.items() if is_identifier(label)):
        names = {line: f"{found.kept[line]} ({text_of(side.at(line, band))})" for line in twins}
        # A column that only numbers the rows says nothing of who is who.
        is_numbering = label_key(side.others[band]) in ("", "no", "nr", "row", "index", "sno", "slno", "srno")
        if not _twins(names) and not is_numbering and all(side.at(line, band) is not None for line in twins):
            return names
    return {}


def _with_group(side: Side, found: Lines, twins: list[int]) -> dict[int, str]:
    sections, heading = {}, ""
    for line in side.names:
        sections[line] = heading = found.headings.get(line, heading).rstrip(":")
    bands = sorted(side.others, key=lambda band: (band > side.named_by, abs(band - side.named_by)))
    for groups in (sections, *map(side.spread, bands)):
        lines = twins if side.is_rows else list(found.kept)
        names = {line: f"{groups[line]} {found.kept[line]}".strip() for line in lines}
        if len(_twins(found.kept | names)) < len(twins):
            return names
    return {}
