"""The workbook of a production line, as its team leader keeps it."""

import datetime as dt
import random

from plans import write_xlsx

MONDAY = dt.datetime(2027, 1, 4)
SLOTS = ["06:00", "08:00", "10:00", "12:00"]
PARTS = ["Back", "Wrist", "Neck"]


class Line:
    """`expiry` is by person and station, for those whose level is enough."""

    def __init__(self, n_people=10, n_stations=7, seed=0):
        rng = random.Random(seed)
        self.people = [f"Worker {at + 1}" for at in range(n_people)]
        self.stations = [f"OP{10 * (at + 1)}" for at in range(n_stations)]
        self.ratings = {
            station: [3 if at % 6 == part else rng.randint(1, 2) for part in range(len(PARTS))]
            for at, station in enumerate(self.stations)
        }
        self.levels = {
            (one, station): rng.choice("IUUUULO") for one in self.people for station in self.stations
        }
        self.expiry = {
            pair: MONDAY + dt.timedelta(rng.randint(-20, 500))
            for pair, level in self.levels.items()
            if level != "I"
        }
        self.restriction = [
            self.people[0],
            "No red back stations",
            MONDAY - dt.timedelta(30),
            MONDAY + dt.timedelta(16),
        ]

    def sheets(self):
        matrix = [
            ["Name", *(cell for station in self.stations for cell in (station, None))],
            [None, *["Level", "Expires"] * len(self.stations)],
            *(
                [
                    one,
                    *(
                        cell
                        for at in self.stations
                        for cell in (self.levels[one, at], self.expiry.get((one, at)))
                    ),
                ]
                for one in self.people
            ),
            [],
            ["Key"],
            ["I", "In training, must be supervised"],
            ["L", "Can work alone"],
            ["U", "Works alone at takt"],
            ["O", "Can train others"],
        ]
        ergo = [
            ["1 = green, 2 = amber, 3 = red. Never two reds running."],
            ["Station", "Operators", *PARTS],
            *([station, 1, *ratings] for station, ratings in self.ratings.items()),
        ]
        return {
            "Skills_Matrix": matrix,
            "Ergo": ergo,
            "OH": [["Name", "Restriction", "From", "Until"], self.restriction],
            "Absences": [["Worker", "From", "To"]],
            "Board": [["Station", *SLOTS], *([station] for station in self.stations)],
        }

    def write(self, path):
        return write_xlsx(path, **self.sheets())

    def may(self, person, station, day):
        name, _, first, last = self.restriction
        is_barred = person == name and first <= day <= last and self.ratings[station][0] == 3
        return day < self.expiry.get((person, station), day) and not is_barred
