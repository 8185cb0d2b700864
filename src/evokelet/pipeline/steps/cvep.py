"""Write the arrays of Thielen and colleagues (2021) as recordings, to be read like any lab's."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from zipfile import BadZipFile

import numpy as np

from evokelet.core.arrays import Bools
from evokelet.core.errors import InputError
from evokelet.study.datasets import CVEP_ARRAYS, CVEP_RELEASE

CHANNELS = ("Fpz", "T7", "O1", "POz", "Oz", "Iz", "O2", "T8")
SCREEN_HZ = 60


def run(recordings: Sequence[Path], source: str) -> None:
    """Write each person's file from the folder of the authors' arrays."""
    for name, file in zip(CVEP_ARRAYS.values(), recordings, strict=True):
        write_recording(Path(source, name), file)


def write_recording(arrays: Path, file: Path) -> None:
    """Put the trials end to end, with a join between them and a marker at each flash's start."""
    import mne

    try:
        with arrays.open("rb") as stream, np.load(stream, allow_pickle=False) as stored:
            trials, shown, codes, sfreq_hz = (stored[key] for key in ("X", "y", "V", "fs"))
        lights = np.tile(codes[shown] > 0, trials.shape[2] // codes.shape[1])
        raw = mne.io.RawArray(
            np.hstack(trials), mne.create_info(CHANNELS, float(sfreq_hz), "eeg"), verbose="error"
        )
    except (BadZipFile, EOFError, IndexError, KeyError, ValueError):
        raise InputError(
            f"{arrays} is not the file that {CVEP_RELEASE} holds. Copy it again, or name no copy "
            "and let it download."
        ) from None
    events = [(k * trials.shape[2], "EDGE boundary") for k in range(1, len(trials))]
    samples, labels = zip(*events, *flashes(lights, float(sfreq_hz)), strict=True)
    raw.set_annotations(mne.Annotations(np.array(samples) / sfreq_hz, 0, labels))
    file.parent.mkdir(parents=True, exist_ok=True)
    raw.save(file, overwrite=True, verbose="error")


def flashes(lights: Bools, sfreq_hz: float) -> Iterator[tuple[int, str]]:
    """Yield each flash's first sample and its kind, from trials × samples laid end to end.

    One that starts on a trial's last frame is left out: its length is unknown, and its response
    was not recorded.
    """
    from evokelet.io.events.spans import spans_of

    frame, length = sfreq_hz / SCREEN_HZ, lights.shape[1]
    for k, light in enumerate(lights):
        for start, stop in spans_of(light):
            if start + frame < length:
                yield k * length + int(start), "long" if stop - start > frame else "short"
