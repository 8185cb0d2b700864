"""Write the grand averages for MNE: of all subjects, and of each group."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from evokelet.core.evoked import Evokeds
from evokelet.core.wording import listed
from evokelet.io import saving
from evokelet.report.groups import sets_of
from evokelet.signal.grand import stacked
from evokelet.study.file_names import apart
from evokelet.study.subjects import file_stem


def run(evokeds: Sequence[Evokeds], folder: Path, between: dict[str, dict[str, str]]) -> None:
    """Each subject counts once, however many epochs they gave."""
    folder.mkdir(parents=True, exist_ok=True)
    everyone = {one.subject: one for one in evokeds}
    sets = {
        "_".join(f"{factor}-{level}" for factor, level in one.levels.items()) or "all": one
        for one in sets_of(between, everyone)
    }
    for name, stem in apart(sets, file_stem).items():
        about = f"Pooled over {listed(mixed)}." if (mixed := sets[name].pooled) else ""
        subjects = [everyone[subject] for subject in sets[name].subjects]
        _write(Path(folder, f"{stem}-ave.fif"), subjects, about)


def _write(path: Path, subjects: list[Evokeds], about: str) -> None:
    channels = list(dict.fromkeys(name for subject in subjects for name in subject.channels))
    fastest, averages = max(subjects, key=lambda subject: subject.sfreq_hz), []
    for name in dict.fromkeys(name for subject in subjects for name in subject.lengths_s):
        courses = [(s.channels, *s.course(name)) for s in subjects if name in s.lengths_s]
        # An empty average at the fastest rate and of every channel puts all cells on one footing.
        first, last = (round(t * fastest.sfreq_hz) for t in courses[0][1][[0, -1]])
        own = np.arange(first, last + 1) / fastest.sfreq_hz
        frame = channels, own, np.full((len(channels), own.size), np.nan)
        _, times, stack = stacked([frame, *courses])
        counts = np.isfinite(stack).sum(axis=0)
        mean = np.nansum(stack, axis=0) / np.where(counts, counts, np.nan)
        averages.append(saving.Average(name, mean, len(courses), float(times[0])))
    saving.write_averages(
        path,
        averages,
        sfreq_hz=fastest.sfreq_hz,
        channels=channels,
        positions_m={k: at for subject in subjects[::-1] for k, at in subject.positions_m.items()},
        highpass_hz=fastest.highpass_hz,
        reference=fastest.reference,
        about=about,
    )
