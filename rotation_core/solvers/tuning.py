"""The cut-offs that choose and end the methods, each with what it trades.

Sizes are in cells of the program: allowed pairs × periods.
`benchmarks/run.py needs` shows what each step buys.
"""

# Up to here HiGHS proves an optimum sooner than the search has started.
TINY = 400
# Up to here HiGHS is worth trying at once, where local search is poor.
SMALL = 12_000
# Above this, work on whole rows is too slow, so the search goes shift by shift.
LARGE = 30_000
# Above this the program keeps only each worker's likeliest tasks, and so proves nothing.
WHOLE_PROGRAM = 150_000
# The fewest tasks that a narrowed program keeps for a worker. Fewer are quicker, and lose good schedules.
FEWEST_TASKS = 12
# No larger program is built, for the sake of memory.
LARGEST_PROGRAM = 1_500_000

# What HiGHS gets through in a second. More would start programs that it cannot finish.
MIP_CELLS_A_SECOND = 8_000
EVEN_CELLS_A_SECOND = 250
WISH_CELLS_A_SECOND = 200
# Once the bounds leave only this share of the cells, HiGHS is likely to finish the proof.
NARROW = 0.6

# With breaches on this share of the cells, it is worth asking whether any schedule exists.
HOPELESS = 0.008
# The search stops once so many rounds have saved less than this share of the cost above the cheapest pairs.
IDLE_ROUNDS, WORTHWHILE = 8, 1e-4
# The round of belief propagation that solves the LP more closely. Sooner raises the bound, and delays runs.
LP_ROUND = 5
# At the time limit, a schedule with this few breaches is repaired with no regard to cost.
FEW_BREACHES, LAST_URGENCY = 60, 20.0
# Cells priced to space out each worker's tasks. More look a little better, and delay every result.
INTERLEAVE_CELLS = 4_000_000
# The share of the time for finding out whether every wish can be met.
SHARE_FOR_EVERY_WISH = 0.35
# The share of the time for finding out whether every place can be filled.
SHARE_FOR_EVERY_PLACE = 0.6
# The same under awkward rules, where the general search fills places as well as any method.
SHARE_FOR_A_FULL_ROSTER = 0.25
# Within this share of its bound the search leads, and else HiGHS does. More favours the search.
CLOSE = 0.04
# Once the search has stalled, HiGHS gets at most so many further seconds, however long the time limit is.
LONGEST_WAIT = 60.0
# How long to wait for HiGHS to stop. It cannot while it solves an LP, and is then left to end by itself.
SECONDS_TO_STOP = 0.1
# Belief propagation is left out where its counting rows cost more products than this for each cell. Lines
# need under 15. Nurse rosters need over 100, and one run then takes longer than HiGHS's whole proof.
MOST_TALLY_WORK = 40
# Up to here, for each second of the time limit, HiGHS may well prove a schedule the most even.
EVEN_MIP_CELLS_A_SECOND = 100
# A search that has stalled within this share of the bound's cost does not wait for HiGHS.
NEGLIGIBLE = 0.002
# The share of the time in which HiGHS looks for a first schedule without costs. The rest goes to fairness.
SHARE_FOR_VALID = 0.6
# The share of the time for the lowest load. The rest goes to cost and fairness.
SHARE_FOR_LOWEST = 0.7
# The share of the time for column generation. The rest goes to the general search.
SHARE_FOR_WHOLE_ROWS = 0.75
# Dives with no gain, before the wishes are left to HiGHS. Each takes up to a second.
IDLE_DIVES = 40
# The moves that the search for teams prices at each step. More would make a step take over 10 ms.
MOST_TEAM_MOVES = 400_000
# Its steps with no gain before a fresh start, and the starts with no gain before HiGHS takes over.
IDLE_TEAM_STEPS, IDLE_TEAM_STARTS = 300, 12
# A small plan has one such start for each so many trades of two people: HiGHS soon settles it.
TRADES_PER_TEAM_START = 60
# For so few people, HiGHS settles their meetings sooner.
FEW_TO_MEET = 5
# Tries at dealing out runs, and the most limits for that. With more, nearly every try is a dead end.
DEALS, MOST_LIMITS_WITH_RUNS = 30, 2
# Trios that HiGHS plans afresh to shorten the waits: in all, and with no gain. Each takes about 30 ms.
TRIOS_FOR_WAITS, IDLE_TRIOS_FOR_WAITS = 30, 6
# The most of the time limit that shortening the waits may take.
SHARE_FOR_WAITS = 0.2
# With wishes, the share of the time for them and for cost. The rest goes to fairness.
SHARE_BEFORE_FAIRNESS = 0.95
# Choices of periods for the learners that rules ask for, and the most time for placing spare learners.
TRIES_FOR_EXTRAS, SECONDS_FOR_EXTRAS = 3, 2.0
# The neighbourhood search doubles its effort after so many parts with no gain, and one more for so many
# cells.
IDLE_PARTS, CELLS_FOR_A_PART = 40, 100
# It ends after so many doublings. A part then takes about a second.
LEVELS = 7
# Parts that bring the search for a first schedule no nearer, before it starts afresh or leaves it to HiGHS.
IDLE_MENDS = 3000
# The share of the time that an aim may take, where another follows it.
SHARE_FOR_AN_AIM = 0.95
# The edges of all the graphs of rows, for each second of the time limit. More make each round slower.
EDGES_A_SECOND = 100_000
