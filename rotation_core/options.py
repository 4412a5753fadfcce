"""The choices that `solve` offers, apart from it so that the command's help needs no heavy import."""

DEFAULT_TIME_LIMIT = 10.0
METHODS = ("best", "paper")
REPEAT_RULES = ("ban", "flat", "multiply", "fade")
SWEPT_LIMITS = ("max_total", "days_of_rotation", "max_consecutive")
AS_BEFORE = "as before"
TURNS = ("by presence", "equal", AS_BEFORE)
CYCLES = ("repeat", "roll")
USUAL_MOST_AT_ONCE = 2
PARTNERS = ("task", "day", "no")
# How many days a button plans where nothing says.
FIRST_DAYS = 10
PERIODS = ("day", "week", "month")
GRID_KINDS = ("costs", "scores", "skills")
# The optional sheets, and what each is for.
INPUT_SHEETS = {
    "Absences": "who is away, and when",
    "Rules": "rules of your own, with recipes to copy",
    "Tasks": "each task's headcount, priority and load",
    "Workers": "each person's team, working days and share",
    "Headcount": "days that need more or fewer people",
    "Pins": "who must do what, and when",
    "Skills": "who can do what",
    "Changes": "skills or costs that change on a date",
    "Moves": "which task may not follow which",
    "More settings": "settings such as Cycle, Turns and Time limit",
}
