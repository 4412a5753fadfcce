"""One colour a task, all light enough for black text and for an office printer."""

import colorsys
from itertools import count

_FIRST = (
    *("9EC9F0", "FFC58A", "A8DDA0", "F7A8B8", "CDB8F0", "FBE983"),
    *("8FDDD8", "D9BFA0", "F5B5EE", "D3E88F", "C3CEDC", "FF9E80"),
)
_GOLDEN_TURN = 0.381966


def task_colours(n_tasks: int) -> list[str]:
    colours = dict.fromkeys(_FIRST)
    steps = count()
    while len(colours) < n_tasks:
        step = next(steps)
        lightness = (0.90, 0.72, 0.83)[step % 3] + 0.02 * (step * 0.7548 % 1)
        parts = colorsys.hls_to_rgb(
            (0.05 + step * _GOLDEN_TURN) % 1, lightness, 0.9 - 0.4 * (step * 0.5698 % 1)
        )
        colours["".join(f"{round(255 * part):02X}" for part in parts)] = None
    return list(colours)[:n_tasks]
