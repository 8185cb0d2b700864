"""The averages as the report's explorer gets them, thinned where the page has no room for more."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from evokelet.core.arrays import Floats, Row
from evokelet.core.evoked import Evokeds
from evokelet.core.labels import shown_channel
from evokelet.core.wording import listed
from evokelet.report.groups import sets_of, varying
from evokelet.report.pages.packing import packed
from evokelet.study.settings import Study

DETAIL = ((1000, 4000), (500, 1000), (250, 1000), (250, 250), (125, 250))
"""From the finest down: the least sampling rate in Hz, and the steps in a trace's range."""

FLAT = 0.4
"""Up to this share of its new rate, thinning leaves a trace's spectrum as it is."""

_FROM_THE_BACK = ("o", "i", "po", "p", "cp", "tp")


def bokeh_script() -> str:
    """Return BokehJS."""
    from bokeh.resources import Resources

    inline = Resources("inline", minified=True, components=["bokeh", "bokeh-api"])
    inline.log_level = None  # or it would write to the browser's console
    return ";\n".join(inline.js_raw)


def by_interest(everyone: Sequence[Evokeds]) -> list[str]:
    """Return the channels: the findings' own, the derived ones, then from the back of the head."""
    names = list(dict.fromkeys(name for subject in everyone for name in subject.channels))
    derived = {name for subject in everyone for name in subject.derived}
    forward_m = {name: at[1] for subject in everyone for name, at in subject.positions_m.items()}
    shown = shown_channel(names) if names else ""

    def rank(name: str) -> tuple[bool, bool, int, float]:
        row = re.sub(r"(z|\d+h?)$", "", name.casefold())
        return (
            name != shown,
            name not in derived,
            _FROM_THE_BACK.index(row) if row in _FROM_THE_BACK else len(_FROM_THE_BACK),
            forward_m.get(name, 0.0),
        )

    return sorted(names, key=rank)


def thinned(x: Floats, before: int, factor: int, is_periodic: bool) -> tuple[Floats, int, float]:
    """Low-pass channels × samples, and keep about one sample in `factor`, time 0 among them.

    Also returns the new samples before time 0, and the old samples to a new one. A periodic
    signal keeps its exact length, and so the frequencies of its spectrum.
    """
    if not is_periodic:
        x = x[:, before % factor :]
        x = x[:, : x.shape[1] // factor * factor]
    count, copies = x.shape[1] // factor, 1 if is_periodic else 2
    spectrum = np.fft.rfft(x if is_periodic else np.hstack([x, x[:, ::-1]]), norm="forward")
    cycles = np.fft.rfftfreq(copies * count)
    gain = np.cos(np.pi / 2 * np.clip((cycles - FLAT) / (0.5 - FLAT), 0, 1)) ** 2
    few = np.fft.irfft(spectrum[:, : gain.size] * gain, copies * count, norm="forward")
    return few[:, :count], before // factor, x.shape[1] / count


def encoded(x: Floats, steps: int) -> str:
    """Pack each trace's lowest value and step, and then the changes from sample to sample.

    A change is stored as 0, −1, 1, −2 … → 0, 1, 2, 3 …, and all low bytes before all high ones.
    """
    low, step = x.min(axis=1, keepdims=True), np.ptp(x, axis=1, keepdims=True) / steps
    levels = np.rint(np.nan_to_num((x - low) / np.where(step > 0, step, 1))).astype(np.int16)
    changes = np.diff(levels, prepend=np.int16(0))
    folded = ((changes << 1) ^ (changes >> 15)).astype("<u2")
    planes = folded.reshape(-1, 1).view(np.uint8).T
    return packed(np.hstack([low, step]).astype("<f4").tobytes() + planes.tobytes(), is_noise=True)


@dataclass(frozen=True)
class _Detail:
    channels: Sequence[str]
    least_hz: float
    steps: int

    def of(self, subject: Evokeds, rates_hz: Mapping[str, float | None]) -> Row:
        """Return a subject's entry. Channels and conditions are given by their places."""
        rows = [k for k, name in enumerate(subject.channels) if name in self.channels]
        entries = [
            self._entry(subject, name, rows, rate_hz) if name in subject.lengths_s else None
            for name, rate_hz in rates_hz.items()
        ]
        places = [self.channels.index(subject.channels[k]) for k in rows]
        return {"name": subject.subject, "channels": places, "averages": entries}

    def _entry(self, subject: Evokeds, name: str, rows: list[int], rate_hz: float | None) -> Row:
        average, sfreq_hz = subject[name], subject.sfreq_hz
        x, before, stride = average.whole_uv[rows], average.before, 1.0
        least_hz = max(self.least_hz, 1.1 * (rate_hz or 0) / FLAT)
        factor = min(int(sfreq_hz / least_hz + 1e-6), average.length // 16)
        if factor > 1:
            x, before, stride = thinned(x, before, factor, is_periodic=bool(rate_hz))
        return {
            "samples": x.shape[1],
            "before": before,
            "step_ms": 1000 * stride / sfreq_hz,
            "top_hz": sfreq_hz / stride * (FLAT if factor > 1 else 0.5),
            "is_thinned": factor > 1,
            "epochs": None if average.terms or subject.is_ready_made else int(average.trials),
            "data": encoded(x, self.steps),
        }


def explorer_data(
    study: Study, everyone: Sequence[Evokeds], between: Mapping[str, Mapping[str, str]], room: int
) -> Row:
    """Return all that the explorer shows, in about `room` bytes or fewer.

    The sampling rate and the precision give way first, and then the channels at the front.
    """
    rates_hz = _rates_hz(study, everyone)
    in_order = list(dict.fromkeys(name for subject in everyone for name in subject.channels))
    wanted, ladder = by_interest(everyone), list(DETAIL)
    while True:
        detail = _Detail([name for name in in_order if name in wanted], *ladder[0])
        is_least = len(ladder) == len(wanted) == 1
        subjects, size = _within(everyone, detail, rates_hz, np.inf if is_least else room)
        if subjects:
            break
        if len(ladder) > 1:
            ladder.pop(0)
        else:
            wanted = wanted[: max(1, int(0.95 * len(wanted) * room / size))]
    return {
        "subjects": subjects,
        "groups": _groups([subject.subject for subject in everyone], between),
        "channels": detail.channels,
        "channel": detail.channels.index(wanted[0]),
        "conditions": [{"name": name, "rate_hz": hz} for name, hz in rates_hz.items()],
        "note": _note(subjects, detail, len(in_order)),
    }


def _rates_hz(study: Study, everyone: Sequence[Evokeds]) -> dict[str, float | None]:
    """Return the conditions that someone has, each with its rate if it is a steady state."""
    held = dict.fromkeys(name for subject in everyone for name in subject.lengths_s)
    found = {}
    for name in dict.fromkeys([*study.conditions, *study.differences, *held]):
        if name in held:
            like = study.conditions.get(study.differences.get(name, [name])[0])
            found[name] = like.rate_hz if like and like.is_steady else None
    return found


def _within(
    everyone: Sequence[Evokeds], detail: _Detail, rates_hz: Mapping[str, float | None], room: float
) -> tuple[list[Row], float]:
    """Return the subjects' entries, or none as soon as they are sure not to fit; and their size."""
    subjects, size, done = [], 0, 0.0
    work = [len(subject.channels) * sum(subject.lengths_s.values()) for subject in everyone]
    for subject, own in zip(everyone, work, strict=True):
        subjects.append(detail.of(subject, rates_hz))
        size, done = size + len(str(subjects[-1])), done + own
        expected = size * sum(work) / done if done else size
        if size > room or expected > 1.1 * room:
            return [], max(size, expected)
    return subjects, size


def _groups(subjects: Sequence[str], between: Mapping[str, Mapping[str, str]]) -> list[Row]:
    """Return the sets of subjects that get a mean: all, each group, and each level of a factor."""
    found, places = [], {name: k for k, name in enumerate(subjects)}
    for one in sets_of(varying(between), subjects) if len(subjects) > 1 else ():
        name = ", ".join(f"{factor} {level}" for factor, level in one.levels.items()) or "all"
        name += f", pooled over {listed(one.pooled)}" if one.pooled else ""
        members = [places[subject] for subject in one.subjects]
        found.append({"name": f"Mean of {name}", "members": members, "is_pooled": bool(one.pooled)})
    return found


def _note(subjects: Sequence[Row], detail: _Detail, channels: int) -> str:
    thin = [a for subject in subjects for a in subject["averages"] if a and a["is_thinned"]]
    cuts = []
    if thin:
        lowest_hz = min(a["top_hz"] for a in thin)
        cuts.append(
            f"the traces are thinned to as few as {lowest_hz / FLAT:.0f} samples a second, and "
            f"lose what lies above {lowest_hz:.0f} Hz"
        )
    if len(detail.channels) < channels:
        cuts.append(f"it has {len(detail.channels)} of the {channels} channels")
    if not cuts and detail.steps == DETAIL[0][1]:
        return ""
    cuts.append(f"values are rounded by up to {50 / detail.steps:.2g}% of a trace's range")
    return f"To keep this page small, {'; '.join(cuts)}. The files in averages/ are whole."
