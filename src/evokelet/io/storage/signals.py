"""A signal's folder: `data.npy` in µV, `events.tsv`, and the rest in `signal.json`."""

import json
from dataclasses import asdict
from pathlib import Path

import numpy as np

from evokelet.core.events.clock import Timing
from evokelet.core.filters import Filters
from evokelet.core.signal import RunSpan, Signal
from evokelet.io.storage.results import write_json
from evokelet.io.storage.tables import read_frame, write_frame


def write_signal(folder: Path, signal: Signal) -> None:
    """Write a signal."""
    folder.mkdir(parents=True, exist_ok=True)
    np.save(folder / "data.npy", signal.data_uv, allow_pickle=False)
    write_frame(folder / "events.tsv", signal.events)
    about = {k: v for k, v in vars(signal).items() if k not in ("data_uv", "events", "_markers")}
    about |= {"runs": list(map(asdict, signal.runs)), "filters": asdict(signal.filters)}
    write_json(folder / "signal.json", about)


def read_signal(folder: Path) -> Signal:
    """Map a signal into memory. What is then written to its samples never reaches the file."""
    about = json.loads((folder / "signal.json").read_bytes())
    for run in about["runs"]:
        run |= {"segments": list(map(tuple, run["segments"])), "timing": Timing(**run["timing"])}
    about |= {"runs": [RunSpan(**r) for r in about["runs"]], "filters": Filters(**about["filters"])}
    data_uv = np.asarray(np.load(folder / "data.npy", mmap_mode="c"))
    return Signal(data_uv, events=read_frame(folder / "events.tsv"), **about)
