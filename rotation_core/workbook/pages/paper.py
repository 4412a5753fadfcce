"""Sizes on paper, in points. They hold for A4 and for Letter, since the printer's own is not known."""

from itertools import pairwise
from typing import NamedTuple

SIDE_MARGIN, END_MARGIN = 36, 54
# A little more than on the screen, since printers differ.
POINTS_A_CHARACTER = 5.6
USUAL_TYPE = 11


class Paper(NamedTuple):
    """What the margins leave."""

    is_wide: bool
    width: float
    height: float


LANDSCAPE = Paper(True, 792 - 2 * SIDE_MARGIN, 595 - 2 * END_MARGIN - 10)
PORTRAIT = Paper(False, 595 - 2 * SIDE_MARGIN, 792 - 2 * END_MARGIN - 10)


def heading_code(text: str) -> str:
    """For a page's header, where & starts a code. Codes with letters differ by language; a size does not."""
    return "&14 " + text[:80].replace("&", "&&")


def even_parts(items: range, most: int) -> list[range]:
    """As few parts as can be of at most `most` items, the larger first and none much larger."""
    n_parts = -(-len(items) // most)
    edges = [-(-len(items) * part // n_parts) for part in range(n_parts + 1)]
    return [items[start:stop] for start, stop in pairwise(edges)]


def page_starts(edges: list[int], rows_a_page: int) -> list[int]:
    """So that no block between two `edges` is split, unless it is longer than a page."""
    firsts = edges[:1]
    for top, stop in pairwise(edges):
        if stop - firsts[-1] > rows_a_page and top > firsts[-1]:
            firsts.append(top)
    return firsts
