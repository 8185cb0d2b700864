"""Write each subject's time–frequency maps for MNE."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from mne.time_frequency import AverageTFRArray, write_tfrs

from evokelet.analyses.time_frequency.maps import MEASURES, maps_of
from evokelet.analyses.time_frequency.settings import TimeFrequency
from evokelet.core.evoked import Evokeds
from evokelet.core.result import Result
from evokelet.io.saving import info_of
from evokelet.study.subjects import file_stem


def run(
    maps: Sequence[Result], evokeds: Sequence[Evokeds], folder: Path, settings: TimeFrequency
) -> None:
    """Write a file for each subject who has any. A map's comment is `CELL/MEASURE`."""
    folder.mkdir(parents=True, exist_ok=True)
    for who, result in zip(evokeds, maps, strict=True):
        tfrs = []
        for cell, own in maps_of(result).items():
            sfreq_hz = 1000 / (own.times_ms[1] - own.times_ms[0])
            info = info_of(sfreq_hz, own.channels, who.positions_m, who.highpass_hz, who.reference)
            tfrs += [
                AverageTFRArray(
                    info,
                    np.asarray(own.read(measure), float),
                    own.times_ms / 1000,
                    settings.frequencies_hz,
                    nave=own.trials,
                    comment=f"{cell}/{measure}",
                    method="morlet",
                )
                for measure in MEASURES
            ]
        if tfrs:
            write_tfrs(folder / f"{file_stem(who.subject)}-tfr.h5", tfrs, verbose="error")
