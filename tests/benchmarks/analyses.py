"""Time and memory of the resolution experiment, and of decomposing one VEP.

Run it as `python tests/benchmarks/analyses.py`. Each row is a new process with one thread, so
its CPU time includes Python's start and the imports. The kernels are compiled beforehand.
"""

import os
import subprocess
import sys
import tempfile

RESOLUTION = """
from evokelet.papers.resolution.compute import compute
from evokelet.papers.resolution.settings import Resolution
compute(Resolution())
"""
DECOMPOSE = """
import numpy as np
from evokelet import decompose
from evokelet.core.filters import band_mask
from evokelet.simulate.settings import Template
from evokelet.simulate.template import draw_knots
rng = np.random.default_rng(0)
vep = draw_knots(Template(), rng).curve()(np.arange(500) / 1000) + rng.normal(0, 3, 500)
decompose(band_mask(vep, 1000, (2, 60)), 1000, "{}")
"""
ROWS = {
    "Resolution: 19,900 pairs, both wavelets, the trees": (RESOLUTION, "10 s"),
    "One VEP (0.5 s, 1 kHz) to elements, `morlet`": (DECOMPOSE.format("morlet"), "2 s, 500 MB"),
    "The same, `wave`": (DECOMPOSE.format("wave"), "2 s, 500 MB"),
}


def measure(script):
    """Return a script's CPU seconds and its peak memory in MB."""
    one_thread = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    with tempfile.TemporaryDirectory() as folder:
        child = subprocess.Popen([sys.executable, "-c", script], cwd=folder, env=one_thread)
        _, status, usage = os.wait4(child.pid, 0)
    if status:
        sys.exit("The benchmark's script failed.")
    unit = 1 if sys.platform == "darwin" else 1024
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss * unit / 1e6


def main():
    measure(DECOMPOSE.format("wave"))
    print("| Work | CPU s | Peak MB | Aim |\n|---|---:|---:|---|")
    for name, (script, aim) in ROWS.items():
        seconds, megabytes = measure(script)
        print(f"| {name} | {seconds:.2f} | {megabytes:.0f} | under {aim} |")


if __name__ == "__main__":
    main()
