"""The time limit, progress reports, and a way to wait on compiled code that heeds neither."""

import math
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import TypeVar

from rotation_core.errors import TimeLimitError

Result = TypeVar("Result")
Progress = Callable[[str], None]

_REPORT_EVERY = 0.5
_ALL_BUT_UP = 0.1


class Clock:
    def __init__(self, seconds: float, progress: Progress | None = None) -> None:
        self.seconds = seconds
        self.started = time.monotonic()
        self.deadline = self.started + seconds
        self.status: Callable[[], str] = lambda: "looking for a first schedule"
        self._progress = progress
        self._extension: Callable[[], float] = lambda: 0.0
        self._next_report = self.started + _REPORT_EVERY
        self._ends: tuple[threading.Event, ...] = (threading.Event(),)

    @property
    def left(self) -> float:
        if any(map(threading.Event.is_set, self._ends)):
            return -math.inf
        return self.deadline + self._extension() - time.monotonic()

    def has_cut_short(self, last_gain: float) -> bool:
        """Whether the time is all but up, and there was still a gain in its second half."""
        length = self.deadline + self._extension() - self.started
        return self.left < _ALL_BUT_UP * length and last_gain > self.started + length / 2

    def stop(self) -> None:
        """End the time on this clock, and on all that it came from or gave."""
        self._ends[0].set()

    def cancellable(self) -> "Clock":
        """As this one, until it is cancelled."""
        clock = self.within(self.left)
        clock._ends += (threading.Event(),)
        return clock

    def cancel(self) -> None:
        self._ends[-1].set()

    def apart(self) -> "Clock":
        """A cancellable clock for another thread, which must not report progress."""
        clock = self.cancellable()
        clock._progress = None
        return clock

    def within(self, seconds: float) -> "Clock":
        """A clock for one step, which ends after `seconds` and reports through this one."""
        step = Clock(seconds, lambda _: self.report())
        step.seconds, step._ends = self.seconds, self._ends
        return step

    def on_trial(self, share: float, has_passed: Callable[[], bool]) -> "Clock":
        """A share of the time that is left, and all of it once `has_passed` holds."""
        trial, rest = self.within(share * self.left), (1 - share) * max(self.left, 0)
        trial._extension = lambda: rest * has_passed()
        return trial

    def with_grace(self) -> "Clock":
        """A little longer, for the steps without which there is no schedule at all."""
        return self.within(self.left + 0.05 * self.seconds + 0.5)

    def report(self) -> None:
        now = time.monotonic()
        if self._progress and now >= self._next_report:
            self._next_report = now + _REPORT_EVERY
            self._progress(f"{now - self.started:.0f} of {self.seconds:g} s: {self.status()}")

    def tick(self) -> None:
        if self.left <= 0:
            raise self.expired()
        self.report()

    def expired(self) -> TimeLimitError:
        return TimeLimitError(
            f"No schedule was found within {self.seconds:g} seconds, though one may exist. "
            "Raise the time limit, loosen a rule, or ask for best effort."
        )

    def wait_for(self, work: Callable[[], Result]) -> Result:
        """Run `work` on a thread, so that Ctrl-C and the deadline need not wait for it to return."""
        return self.wait_on(self.start(work))

    def wait_on(self, outcome: Future[Result]) -> Result:
        while not wait([outcome], timeout=0.02).done:
            self.tick()
        return outcome.result()

    @staticmethod
    def start(work: Callable[[], Result]) -> Future[Result]:
        outcome: Future[Result] = Future()

        def run() -> None:
            try:
                outcome.set_result(work())
            except Exception as error:
                outcome.set_exception(error)

        threading.Thread(target=run, name="rotation-solver", daemon=True).start()
        return outcome
