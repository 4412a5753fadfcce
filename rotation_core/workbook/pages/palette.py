"""One look a task, told apart without colour too.

Six tasks in a row differ in lightness, which a grey printer and every eye can see. Each further six have
another style of type. All are light enough for black text.
"""

import colorsys
from functools import cache

from rotation_core.workbook.pages.page import Style

# CIE lightness, and a hue at which it looks well: blue, cream, ochre, green, violet, pink.
_FIRST_SIX = ((83, 0.57), (95, 0.12), (77, 0.11), (89, 0.31), (65, 0.65), (71, 0.96))
_TYPE = (Style(), Style(bold=True), Style(italic=True), Style(bold=True, italic=True))
# Each further six turn the hues by this much. It and the hues were chosen to suit colour-blind eyes.
_TURN = 0.45
# Between the brightest and the dullest of red, green and blue. More is garish.
_MOST_CHROMA = 0.33
_LIGHT_OF_RGB = (0.2126, 0.7152, 0.0722)


@cache
def task_style(task: int) -> Style:
    round_, place = divmod(task, len(_FIRST_SIX))
    lightness, hue = _FIRST_SIX[place]
    fill = _colour((hue + round_ * _TURN) % 1, lightness)
    return Style(fill=fill).over(_TYPE[round_ % len(_TYPE)])


def _colour(hue: float, lightness: float) -> str:
    wanted, darker, lighter = ((lightness + 16) / 116) ** 3, 0.0, 1.0
    for _ in range(12):
        middle = (darker + lighter) / 2
        saturation = min(_MOST_CHROMA / (1 - abs(2 * middle - 1)), 1)
        parts = colorsys.hls_to_rgb(hue, middle, saturation)
        if sum(share * part**2.2 for share, part in zip(_LIGHT_OF_RGB, parts, strict=True)) < wanted:
            darker = middle
        else:
            lighter = middle
    return "".join(f"{round(255 * part):02X}" for part in parts)
