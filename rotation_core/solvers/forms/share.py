"""The form of `share`. It limits nothing: `solvers/evenness.py` makes an aim of it."""

from collections.abc import Iterator

from rotation_core.model.timeline import Timeline
from rotation_core.rules.share import Share
from rotation_core.solvers.forms.limit import (
    Limit,
    form_of,
)


@form_of.register
def _(rule: Share, timeline: Timeline, is_must: bool) -> Iterator[Limit]:
    return iter(())
