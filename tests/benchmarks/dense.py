"""CPU time of `measures` and of the figures on a 64-channel cap, and the size of the PNGs.

Run `python tests/benchmarks/dense.py`. It needs 3 GB in the temporary folder, and prints rows of a
Markdown table. The recordings are simulated.
"""

import os
import sys
import time
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory

os.environ.setdefault("OMP_NUM_THREADS", "1")
sys.path.insert(0, str(Path(__file__).parents[1]))

import numpy as np
from planted_cap import cohort
from reporting import draw
from running import Ran

ENDS = ("ingest", "average", "compute", "tables", "quality", "tests")
STUDY = {
    "conditions": {name: {"marker": name} for name in ("left", "right")},
    "averaging": {"before_s": 0.1},
    "derived": {"occipital": ["O1", "Oz", "O2"]},
    "analyses": {"measures": {}},
}


def measure(folder, subjects, sfreq, seconds):
    times = np.arange(2, seconds - 2, 0.5)
    flashes = [("left", times[::2], "PO8", 8), ("right", times[1::2], "PO7", 4)]
    study, ends = cohort(folder, subjects, sfreq, seconds, flashes), []
    hooks = {name: lambda call: ends.append((call.module, time.process_time())) for name in ENDS}
    ran = Ran(folder, study | STUDY, after=hooks)
    own = (b - a for (_, a), (module, b) in pairwise(ends) if module.endswith("compute"))
    measuring_s, start = sum(own) / subjects, time.process_time()
    draw(ran)
    drawing_s = time.process_time() - start
    size_mb = sum(path.stat().st_size for path in ran.folder.glob("figures/*.png")) / 1e6
    study = f"{subjects} × {seconds} s at {sfreq} Hz, 2 × {len(times) // 2} epochs"
    print(f"| {study} | {measuring_s:.2f} | {drawing_s:.1f} | {size_mb:.1f} |")


if __name__ == "__main__":
    print("| Study | `measures`, s a subject | Figures, s | PNGs, MB |\n|---|---|---|---|")
    for size in ((12, 1000, 300), (40, 250, 24)):
        with TemporaryDirectory() as temporary:
            measure(Path(temporary), *size)
