"""How far a run is, and how long it has to go."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

WEIGHTS = {"draw": 4.0, "figures": 2.0, "page": 2.0, "tests": 2.0, "claims": 1.5, "all": 0.0}
WEIGHTS |= dict.fromkeys(("tables", "quality", "version", "index"), 0.3)
"""A job's length against a typical one's, until the run has timed one of its rule."""

IN_TURN = ("tests", "figures", "version", "page", "index")
"""The last steps of a study. Each waits for the one before, however many cores are free."""


@dataclass(frozen=True)
class Pace:
    """The jobs of a run, by rule. It never changes, since the bar reads it from another thread."""

    planned: Mapping[str, int]
    began: float
    running: dict[int, tuple[str, float]] = field(default_factory=dict)
    done: Counter[str] = field(default_factory=Counter)
    spent_s: dict[str, float] = field(default_factory=dict)

    @property
    def total(self) -> int:
        """The number of jobs."""
        return sum(self.planned.values())

    def started(self, job: int, rule: str, now: float) -> "Pace":
        """Return the run once a job has begun, or begun again."""
        return replace(self, running=self.running | {job: (rule, now)})

    def without(self, job: int) -> "Pace":
        """Return the run once a job has ended."""
        return replace(self, running={k: v for k, v in self.running.items() if k != job})

    def finished(self, job: int, now: float) -> "Pace":
        """Return the run once a job has succeeded."""
        rule, since = self.running.get(job, ("", now))
        spent_s = self.spent_s | {rule: self.spent_s.get(rule, 0) + now - since}
        return replace(self.without(job), done=self.done + Counter([rule]), spent_s=spent_s)

    def left_s(self, now: float) -> float | None:
        """Return the work that is left over the rate so far; None until a job has been timed."""
        weight = sum(WEIGHTS.get(rule, 1) * count for rule, count in self.done.items())
        spent_s = sum(self.spent_s.values())
        if not (weight and spent_s and now > self.began):
            return None
        each_s = {rule: WEIGHTS.get(rule, 1) * spent_s / weight for rule in self.planned}
        each_s |= {rule: self.spent_s[rule] / count for rule, count in self.done.items()}
        work_s = {rule: (n - self.done[rule]) * each_s[rule] for rule, n in self.planned.items()}
        for rule, since in self.running.values():
            spent_s += now - since
            if rule in work_s:
                work_s[rule] -= min(now - since, 0.9 * each_s[rule])
        at_once = max(spent_s / (now - self.began), 1e-3)
        in_turn_s = sum(min(work_s[rule], each_s[rule]) for rule in IN_TURN if rule in work_s)
        return in_turn_s + (sum(work_s.values()) - in_turn_s) / at_once


def duration(seconds: float, step_s: int = 1) -> str:
    """Write a time as one would say it, in steps of `step_s` while it is short."""
    if seconds < 90:
        return f"{max(1, round(seconds / step_s)) * step_s} s"
    hours, minutes = divmod(round(seconds / 60), 60)
    return f"{hours} h {minutes:02d} min" if hours else f"{minutes} min"
