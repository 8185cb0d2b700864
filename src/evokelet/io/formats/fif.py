"""MNE's FIF: raw recordings, and the epochs and averages that a lab has already made."""

import math
import re
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import mne

from evokelet.core.errors import InputError
from evokelet.core.events.markers import TIME_ZERO
from evokelet.io.events.ready_made import ON_A_SAMPLE
from evokelet.io.fif_outline import later_parts, outline
from evokelet.io.formats import mne_objects
from evokelet.io.mne_internals import original_sfreq_hz
from evokelet.io.settings import ReaderOptions
from evokelet.io.source import Source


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
            source = mne_objects.from_continuous(mne.io.read_raw_fif(path, verbose="error"))
            source.events = [(_unescaped(label), time_s) for label, time_s in source.events]
            return source
        case "epochs":
            return _epochs(path)
        case "averages":
            return _averages(path)
    raise InputError(
        "it holds no recording, epochs or averages. If it holds markers, name it in the sheet's "
        "`events` column."
    )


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
    if not len(epochs.events):
        raise InputError("all its epochs were dropped. Leave it out, or export it again.")
    first_s, doubt = _first_time(epochs)
    source = mne_objects.from_epochs(epochs, first_s)
    source.zero_doubt = doubt
    for code, zero_s in zip(epochs.events[:, 2].tolist(), source.zeros_s, strict=True):
        names = [_unescaped(name) for name, value in epochs.event_id.items() if value == code]
        label, *others = names or [str(code)]
        # In MNE, `left` selects both `face/left` and `house/left`.
        tags = [tag for name in names for tag in name.split("/") if not tag.isdigit()]
        source.events.append((label, zero_s))
        source.aliases += [(n, zero_s) for n in sorted({*others, *tags, str(code)} - {label})]
    return source


def _first_time(epochs: Any) -> tuple[float, str]:
    """Return the time of the epochs' first sample, and any doubt about it.

    FIF rounds it to whole samples. It was on one unless the epochs were resampled, which keeps
    their first time, or decimated with an offset. A baseline from that time on still tells it.
    """
    sfreq_hz, stored_s = float(epochs.info["sfreq"]), float(epochs.tmin)
    former_hz = original_sfreq_hz(epochs)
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
    names = [_unescaped(e.comment) if e.comment != "No comment" else TIME_ZERO for e in evokeds]
    labels = [name if names.count(name) == 1 else f"{name} #{k}" for k, name in enumerate(names, 1)]
    return mne_objects.from_averages(evokeds, labels)


def _unescaped(text: str) -> str:
    """Undo the `&#1092;` that MNE writes for a letter outside Latin-1, and does not read back."""
    return re.sub(r"&#(\d+)[;#]", lambda code: chr(int(code[1])), text)
