"""Write a page for each person."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from evokelet.analyses.peaks.reading import read_peaks
from evokelet.core.arrays import Frames, Row
from evokelet.core.evoked import Evokeds
from evokelet.core.labels import same_channel, shown_channel
from evokelet.core.result import Result
from evokelet.pipeline import catalog
from evokelet.report.frames import read_frames
from evokelet.report.pages import person_values
from evokelet.report.pages.person import facts, person_page
from evokelet.report.pages.quality import is_uncounted
from evokelet.report.pages.svg import Mark, Panel
from evokelet.report.versions.versions import open_version
from evokelet.signal.peaks.settings import PeakSettings, main_of
from evokelet.stats.contrasts import measure
from evokelet.stats.design import Design
from evokelet.stats.values import INTEROCULAR, values_of
from evokelet.study.settings import Study

READ = ("peaks", "peak_corrections", "steady_state", "quality", "against_norms", "retest")
BEFORE_MS, AFTER_MS, HARMONICS = 50, 100, 2

Labels = dict[tuple[str, str, str], str]
"""By table, measure and `within`."""


def run(
    folder: Path,
    package: Path,
    evokeds: Sequence[Evokeds],
    study: Study,
    design: Design,
    stems: Mapping[str, str],
    peaks: Sequence[Result] = (),
) -> None:
    """Each is named by its subject's file stem, and shows the primary outcome's channel."""
    version = open_version(package)
    paths = (version.folder / r["path"] for name, r in version.resources.items() if name in READ)
    frames = read_frames(paths, catalog.TABLES)
    settings = study.uses(PeakSettings) if "measures" in study.analyses else PeakSettings()
    if "peaks" in frames:
        frames["peaks"] = read_peaks(frames)
    primary = study.design.primary.channel if study.design.primary else None
    channels = {
        one.subject: next(
            (c for c in one.channels if primary and same_channel(c, primary)),
            shown_channel(one.channels),
        )
        for one in evokeds
    }
    for name in ("peaks", "steady_state"):
        if (rows := frames.get(name)) is not None:
            frames[name] = rows[rows["channel"] == rows["subject"].map(channels)]
    values = _by_subject(_values(frames, design, dict(_labels(settings))))
    found, checks = (_by_subject(frames.get(name)) for name in ("peaks", "quality"))
    folder.mkdir(parents=True, exist_ok=True)
    for one, result in zip(evokeds, peaks or [Result()] * len(evokeds), strict=True):
        name, channel = one.subject, channels[one.subject]
        own = values.get(name, [])
        cells = [c for c in one.lengths_s if not one.is_difference(c)]
        visits = list(dict.fromkeys(row["visit"] for row in own))
        order = {visit: k for k, visit in enumerate(visits)}
        cells.sort(key=lambda cell: order.get(person_values.visit_of(cell, design), 0))
        read = {c: [row for row in found.get(name, []) if row["condition"] == c] for c in cells}
        panels = [_panel(one, c, channel, result, read[c], settings) for c in cells]
        about = {
            "subject": name,
            "study": version.package["title"],
            "version": version.package["version"],
            "evidence": version.package["evokelet"]["evidence"],
            "channel": channel,
            "facts": list(facts(name, cells, design)),
            "legend": _legend(one, panels, found.get(name, [])),
        }
        page = person_page(about, panels, own, checks.get(name, []))
        (folder / f"{stems[name]}.html").write_text(page, encoding="utf-8")


def _by_subject(rows: pd.DataFrame | None) -> dict[str, list[Row]]:
    found: dict[str, list[Row]] = {}
    for row in [] if rows is None else rows.to_dict("records"):
        found.setdefault(row["subject"], []).append({str(k): x for k, x in row.items()})
    return found


def _labels(settings: PeakSettings) -> Iterator[tuple[tuple[str, str, str], str]]:
    """Yield what a clinic reads: peak times, and amplitudes from the peak before."""
    components, between = settings.components, []
    for k, one in enumerate(components):
        within, before = f"component={one.name}", components[k - 1]
        yield ("peaks", "latency_ms", within), f"{one.name} latency (ms)"
        if k == main_of(components):
            between.append(
                (("peaks", f"{INTEROCULAR}latency_ms", within), f"{one.name} latency (ms)")
            )
        if k and before.is_positive != one.is_positive:
            name = f"{before.name}–{one.name} amplitude"
            yield ("peaks", "peak_to_peak_uv", within), f"{name} (µV)"
            key = "peaks", f"{INTEROCULAR}peak_to_peak_percent", within
            between.append((key, f"{name} (%)"))
        elif k or len({c.is_positive for c in components[:2]}) == 1:
            yield ("peaks", "amplitude_uv", within), f"{one.name} amplitude (µV)"
    for k in range(1, HARMONICS + 1):
        yield ("steady_state", "amplitude_uv", f"harmonic={k}"), f"Amplitude of harmonic {k} (µV)"
    yield from between


def _values(frames: Frames, design: Design, labels: Labels) -> pd.DataFrame | None:
    wanted = dict.fromkeys(k[:2] for k in labels if k[0] in frames and INTEROCULAR not in k[1])
    if not wanted:
        return None
    rows = values_of((measure(frames, catalog.TABLES[t], name) for t, name in wanted), design)
    known = pd.DataFrame(
        [(*key, label, k) for k, (key, label) in enumerate(labels.items())],
        columns=["table", "measure", "within", "label", "rank"],
    )
    return person_values.joined(rows.merge(known), frames, design)


def _panel(
    subject: Evokeds,
    cell: str,
    channel: str,
    result: Result,
    peaks: list[Row],
    settings: PeakSettings,
) -> Panel:
    k, (times_s, whole) = subject.channels.index(channel), subject.course(cell)
    measured, replicates = result.array(f"trace/{cell}"), result.array(f"replicates/{cell}")
    marks = [
        Mark(name, row["latency_ms"], row["amplitude_uv"], bool(settings.is_positive(name)))
        for row in peaks
        if row["present"] and (name := row["component"])
    ]
    last_ms = max([*(stop for _, stop in settings.windows.values()), *(m.ms for m in marks)])
    times_ms = 1000 * times_s
    shown = (times_ms >= -BEFORE_MS) & (times_ms <= last_ms + AFTER_MS)
    each = np.empty((0, times_ms.size)) if replicates is None else replicates[k]
    average, evoked = (whole if measured is None else measured)[k], subject[cell]
    count = f"{evoked.trials} of {evoked.found.size} epochs" * bool(evoked.used.size)
    if subject.is_ready_made:
        count = f"{len(each)} replicates" * bool(len(each))
        count = count if is_uncounted(subject) else f"{evoked.trials} epochs"
    title = ", ".join(filter(None, [cell, count]))
    return Panel(title, times_ms[shown], average[shown], each[:, shown], marks)


def _legend(subject: Evokeds, panels: Sequence[Panel], peaks: Sequence[Row]) -> str:
    kind = "its replicates" if subject.is_ready_made else "the averages of alternate epochs"
    sentences = [f"Thin lines are {kind}."] * any(len(p.replicates_uv) for p in panels)
    if untested := dict.fromkeys(row["condition"] for row in peaks if row["untested"]):
        which = f" of {', '.join(untested)}" * (len(untested) < len(panels))
        sentences.append(f"The peaks{which} could not be tested against noise, and may be noise.")
    if corrected := [f"{r['component']} of {r['condition']}" for r in peaks if r["corrected"]]:
        sentences.append(f"A reader corrected or struck {', '.join(corrected)}.")
    return " ".join(sentences)
