"""What every guesser is given, and what it notes as it goes."""

from dataclasses import dataclass, field

from rotation_core.workbook.questions import QuestionError
from rotation_core.workbook.reading.grid.table import LeftOut
from rotation_core.workbook.reading.places import Places
from rotation_core.workbook.settings import Values


@dataclass
class Guessing:
    """A guesser notes each doubt and goes on with its likeliest choice. Only a table that is used asks.

    `workers` are the keys of the names that other sheets use. `titles` may say what the table is.
    `is_coloured` says that its marks were colours.
    """

    values: Values
    workers: set[str] = field(default_factory=set)
    titles: list[str] = field(default_factory=list)
    is_coloured: bool = False
    doubts: list[QuestionError] = field(default_factory=list)
    left_out: list[LeftOut] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.skip, self.use = Places(self.values["skip"]), Places(self.values["use"])

    def leave_out(self, noun: str, name: str, reason: str, place: str | None = None) -> None:
        if all(known.name != name for known in self.left_out):
            self.left_out.append(LeftOut(noun, name, reason, place or name))

    def ask(self) -> None:
        if self.doubts:
            raise self.doubts[0]
