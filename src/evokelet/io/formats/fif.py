"""MNE's FIF: raw recordings, and the epochs and averages that a lab has already made."""

import math
import re
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import mne
import numpy as np

from evokelet.core.arrays import Floats
from evokelet.core.errors import InputError
from evokelet.core.events.markers import TIME_ZERO
from evokelet.io.events.ready_made import ON_A_SAMPLE
from evokelet.io.formats.fif_outline import later_parts, outline
from evokelet.io.formats.through_mne import add_annotation, channels_of, from_raw
from evokelet.io.settings import ReaderOptions
from evokelet.io.source import Reader, Source, array_reader


def open_source(path: Path, reading: ReaderOptions) -> Source:
    """Open a FIF file by what it holds, whatever its name says. Projectors are applied."""
    found = outline(path)
    if not found.is_fif:
        raise InputError("it is no FIF file. Check its ending, or export it again.")
    for part in (path, *later_parts(path)):
        last = found if part == path else outline(part)
        if not last.is_whole:
            which = "it" if part == path else f"its part '{part.name}'"
            raise InputError(f"{which} ends in the middle of its data. Copy or export it again.")
    if last.following:
        raise InputError(
            f"it is split, and its part '{last.following}' is missing. Put it beside the first "
            "part, under that name."
        )
    match found.form:
        case "continuous":
            return _raw(path)
        case "epochs":
            return _epochs(path)
        case "averages":
            return _averages(path)
    raise InputError(
        "it holds no recording, epochs or averages. If it holds markers, name it in the sheet's "
        "`events` column."
    )


def _raw(path: Path) -> Source:
    raw = mne.io.read_raw_fif(path, verbose="error")
    pending = [p["desc"] for p in raw.info["projs"] if not p["active"] and _is_of_eeg(p, raw.info)]
    if pending:
        raw.apply_proj(verbose="error")
    source = from_raw(raw)
    source.events = [(_unescaped(label), time_s) for label, time_s in source.events]
    if pending:
        source.notes.append(f"Its projectors were applied, as MNE does: {', '.join(pending)}.")
    return source


def _is_of_eeg(projector: Any, info: Any) -> bool:
    kinds = dict(zip(info["ch_names"], info.get_channel_types(), strict=True))
    return any(kinds.get(name) == "eeg" for name in projector["data"]["col_names"])


def _read_epochs(path: Path) -> Any:
    try:
        return mne.read_epochs(path, preload=False, verbose="error")
    except ValueError:
        # MNE parts the events' names at semicolons, and so at those of its own `&#1092;`.
        content, count = re.subn(rb"(&#\d{3,6});", rb"\1#", path.read_bytes())
        if not count or later_parts(path):
            raise
    with TemporaryDirectory() as folder:
        (copy := Path(folder, "copy-epo.fif")).write_bytes(content)
        return mne.read_epochs(copy, preload=True, verbose="error")


def _epochs(path: Path) -> Source:
    epochs = _read_epochs(path)
    count, length = len(epochs.events), len(epochs.times)
    if not count:
        raise InputError("all its epochs were dropped. Leave it out, or export it again.")

    def read(positions: Sequence[int], start: int, stop: int) -> Floats:
        first = start // length
        some = slice(first, -(-stop // length))
        data = np.hstack(epochs.get_data(list(positions), item=some, verbose="error"))
        return np.asarray(data[:, start - first * length : stop - first * length], float)

    first_s, doubt = _first_time(epochs)
    times_s = epochs.times - epochs.tmin + first_s
    source, zeros_s = _end_to_end(epochs.info, [times_s] * count, read)
    source.form, source.zero_doubt = "epochs", doubt
    for code, zero_s in zip(epochs.events[:, 2].tolist(), zeros_s, strict=True):
        names = [_unescaped(name) for name, value in epochs.event_id.items() if value == code]
        label, *others = names or [str(code)]
        # In MNE, `left` selects both `face/left` and `house/left`.
        tags = [tag for name in names for tag in name.split("/") if not tag.isdigit()]
        source.events.append((label, zero_s))
        source.aliases += [(n, zero_s) for n in sorted({*others, *tags, str(code)} - {label})]
    if epochs.annotations:
        marked = Source(source.channels, read)
        per_epoch = epochs.get_annotations_per_epoch(with_extras=False)
        whole = {str(n["description"]) for n in epochs.annotations if not n.get("ch_names")}
        for notes, zero_s in zip(per_epoch, zeros_s, strict=True):
            for onset_s, duration_s, label in (note for note in notes if note[2] in whole):
                start_s = max(onset_s, epochs.tmin)
                stop_s = min(onset_s + duration_s, epochs.tmax)
                add_annotation(marked, label, zero_s + start_s, stop_s - start_s)
        source.holes_s += [(start, stop) for start, stop in marked.holes_s if stop > start]
    return source


def _first_time(epochs: Any) -> tuple[float, str]:
    """Return the time of the epochs' first sample, and any doubt about it.

    FIF rounds it to whole samples. It was on one unless the epochs were resampled, which keeps
    their first time, or decimated with an offset. A baseline from that time on still tells it.
    """
    sfreq_hz, stored_s = float(epochs.info["sfreq"]), float(epochs.tmin)
    former_hz = float(np.ravel(epochs._raw_sfreq)[0])
    if math.isclose(ratio := former_hz / sfreq_hz, 1, rel_tol=1e-5):
        return stored_s, ""
    # A start that was typed, as in (-0.1, 0), was rounded to a sample just as `tmin` was.
    start_s = round(epochs.baseline[0] * former_hz) / former_hz if epochs.baseline else -math.inf
    early = (stored_s - start_s) * sfreq_hz
    # Decimation is by a whole factor, leaves the low-pass alone, and adds no earlier sample.
    is_resampled = abs(ratio - round(ratio)) > 1e-4 or epochs.info["lowpass"] == sfreq_hz / 2
    if abs(early) <= 0.5 + ON_A_SAMPLE and (is_resampled or early < ON_A_SAMPLE):
        return start_s, ""
    is_round = abs(stored_s * 20 - round(stored_s * 20)) < 1e-4  # as a person would choose it
    if is_round or sfreq_hz >= 500 or (0.5 + ON_A_SAMPLE < early < 1 and not is_resampled):
        return stored_s, ""
    return stored_s, (
        f"Its epochs went from {former_hz:g} to {sfreq_hz:g} Hz, and FIF rounds their first time "
        f"({1000 * stored_s:.4g} ms) to whole samples. If 0 s lay between samples, as after "
        f"`resample` or `decimate` with an offset, all latencies are out by up to "
        f"{500 / sfreq_hz:.2g} ms. Set `marker_delay_ms` to that first time less their `tmin` "
        "before they were saved, or save them at their first rate."
    )


def _averages(path: Path) -> Source:
    evokeds = [e for e in mne.read_evokeds(path, verbose="error") if e.kind == "average"]
    if not evokeds:
        raise InputError("it holds standard errors and no average. Name the averages' file.")
    read = array_reader(np.hstack([evoked.data for evoked in evokeds]))
    source, zeros_s = _end_to_end(evokeds[0].info, [evoked.times for evoked in evokeds], read)
    source.form = "averages"
    names = [_unescaped(e.comment) if e.comment != "No comment" else TIME_ZERO for e in evokeds]
    for k, (evoked, zero_s) in enumerate(zip(evokeds, zeros_s, strict=True)):
        label = names[k] if names.count(names[k]) == 1 else f"{names[k]} #{k + 1}"
        source.events.append((label, zero_s))
        source.trials[label] = int(evoked.nave)
    return source


def _end_to_end(info: Any, times_s: Sequence[Floats], read: Reader) -> tuple[Source, list[float]]:
    """Return the pieces as one recording with gaps, and where each one's time 0 lies in it."""
    sfreq_hz = float(info["sfreq"])
    edges = np.cumsum([0, *map(len, times_s)]).tolist()
    zeros_s = []
    for edge, times in zip(edges, times_s, strict=False):
        before = -float(times[0]) * sfreq_hz
        if not -0.5 < round(before, 2) < len(times) - 0.5:
            raise InputError(
                f"its waveforms run from {times[0]:g} to {times[-1]:g} s, and so leave out the "
                "stimulus at 0 s. Export them with the stimulus inside."
            )
        # FIF stores the first time in single precision.
        zeros_s.append((edge + round(before, 2)) / sfreq_hz)
    source = Source(channels_of(info, edges[-1]), read, zeros_s=zeros_s)
    source.holes_s = [(edge / sfreq_hz, edge / sfreq_hz) for edge in edges[1:-1]]
    return source, zeros_s


def _unescaped(text: str) -> str:
    """Undo the `&#1092;` that MNE writes for a letter outside Latin-1, and does not read back."""
    return re.sub(r"&#(\d+)[;#]", lambda code: chr(int(code[1])), text)
