"""pandas' labelled tables, without importing it. They are matched by label, not by position."""

from collections.abc import Iterable, Sequence
from typing import Any, Self

from rotation_core.errors import InputError
from rotation_core.words import listed


class Labelled(tuple[Any, ...]):
    """A labelled table's rows, until it is known what their labels are to match."""

    labels: list[list[str] | None]

    @classmethod
    def like(cls, given: Any, rows: Iterable[Any]) -> "Self | tuple[Any, ...]":
        if not any(labels := labels_of(given)):
            return tuple(rows)
        found = cls(rows)
        found.labels = labels
        return found


def is_pandas(value: Any) -> bool:
    return hasattr(value, "axes") and hasattr(value, "iloc")


def labels_of(value: Any) -> list[list[str] | None]:
    """For each axis. None where it has the default labels, which only count from 0."""
    if isinstance(value, Labelled):
        return value.labels
    axes = [list(axis) for axis in value.axes] if is_pandas(value) else []
    return [None if _count_from_0(axis) else list(map(str, axis)) for axis in axes]


def _count_from_0(labels: list[Any]) -> bool:
    return all(type(label) is int and label == at for at, label in enumerate(labels))


def matched(value: Any, name: str, *axes: Sequence[str] | None) -> Any:
    """`value` in the order of `axes`. Whatever has no labels is given back as it is."""
    orders = [
        None if labels is None or names is None else _order(labels, names, name)
        for labels, names in zip(labels_of(value), axes, strict=False)
    ]
    if is_pandas(value):
        return value.iloc[tuple(slice(None) if order is None else order for order in orders)]
    if not isinstance(value, Labelled):
        return value
    rows = [value[at] for at in orders[0] or range(len(value))]
    return tuple(tuple(row[at] for at in orders[1]) if orders[1:] and orders[1] else row for row in rows)


def _order(labels: list[str], names: Sequence[str], name: str) -> list[int]:
    place = {_key(label): at for at, label in enumerate(labels)}
    keys = list(map(_key, names))
    if len(place) < len(labels) and list(map(_key, labels)) == keys:
        return list(range(len(names)))
    known = set(keys)
    lacking = [one for one in names if _key(one) not in place]
    unknown = [one for one in labels if _key(one) not in known]
    if lacking or unknown or len(labels) != len(names):
        faults = [
            f"it {verb} {listed(some)}" for verb, some in (("lacks", lacking), ("has", unknown)) if some
        ]
        raise InputError(
            f"The labels of {name} do not match the problem's: {'; '.join(faults) or 'one stands twice'}. "
            "Use .reindex(), or pass .to_numpy() to go by position."
        )
    return [place[key] for key in keys]


def _key(label: str) -> str:
    """A Timestamp at midnight is its date."""
    return label.removesuffix(" 00:00:00")
