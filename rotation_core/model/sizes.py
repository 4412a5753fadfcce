"""The largest plan accepted. Past these a mistake is far likelier than a real floor."""

from rotation_core.errors import InputError

MOST_NAMES = 5_000
MOST_DAYS = 10_000
MOST_PAIRS = 4_000_000
MOST_SCHEDULE_CELLS = 10_000_000
MOST_CHOICES = 2_000_000_000
MOST_DATED_COSTS = 30_000_000


def require_size(workers: int, tasks: int, days: int, *, dated_costs: bool = False) -> None:
    for size, most, what in (
        (workers, MOST_NAMES, "workers"),
        (tasks, MOST_NAMES, "tasks"),
        (days, MOST_DAYS, "days or periods"),
        (workers * tasks, MOST_PAIRS, "workers × tasks"),
        (workers * days, MOST_SCHEDULE_CELLS, "workers × days"),
        (tasks * days, MOST_SCHEDULE_CELLS, "tasks × days"),
        (workers * tasks * days, MOST_DATED_COSTS if dated_costs else MOST_CHOICES, "workers × tasks × days"),
    ):
        if size > most:
            raise InputError(
                f"The plan is too large: {size:,} {what}, and the limit is {most:,}. "
                "Split it into smaller teams or shorter periods."
            )
