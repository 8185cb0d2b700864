"""A small simulated lab for a first try: pattern-reversal VEPs of each eye, in two groups."""

import math
from pathlib import Path

import edfio
import numpy as np

from evokelet.core.arrays import Floats
from evokelet.core.errors import InputError
from evokelet.simulate.background import pink_with_alpha
from evokelet.study.init.drafting import SHEET

GROUPS = {"control": ("C01", "C02", "C03"), "patient": ("P01", "P02", "P03")}
EYES = ("OD", "OS")
DELAY_MS, SHRINKS_TO = 20, 0.7
"""What is wrong with a patient's left eye."""

SFREQ_HZ, REVERSALS = 500, 120
RATE_HZ = 60 / 32  # a reversal every 32 frames of a 60 Hz screen
GAINS = {"O1": 0.75, "Oz": 1.0, "O2": 0.75}
WAVES = ((-4.0, -28, 8), (10.0, 0, 11), (-6.0, 44, 16))
"""N75, P100 and N145: µV, ms from the P100, and the SD in ms."""

CONFIG = f"""\
# A simulated lab, written by `evokelet init --example`. No person was recorded.
# Run it with `evokelet run`, in the folder that holds config/.
studies:
  example:
    description: >-
      Simulated data: no person was recorded. Pattern-reversal VEPs of each eye. In the patients'
      left eye (OS), the response was made {DELAY_MS} ms later and {1 - SHRINKS_TO:.0%} smaller.
    is_simulated: true  # remove this and the description before you add recordings of your own
    recordings: {SHEET}
    channels: [Oz]  # the files also have O1 and O2
    design:
      within: [eye]  # the files' names give the eye
      between: [group]
      primary: {{channel: Oz, component: P100, measures: [latency_ms]}}  # the planned outcome
    conditions:
      vep: {{marker: reversal, rate_hz: {RATE_HZ}}}
    averaging: {{before_s: 0.1}}
    # exclude: [{{subject: C03, reason: to see what happens}}]
    analyses:
      measures: {{preset: pattern}}
"""


def write_example(folder: Path) -> int:
    """Write the recordings, the sheet and the config, and return the number of recordings."""
    if (folder / "recordings").exists():
        raise InputError(
            f"{folder / 'recordings'} exists and was left alone. Name another folder, so that "
            "simulated recordings stay apart from real ones."
        )
    (folder / "recordings").mkdir(parents=True)
    rng, rows = np.random.default_rng(0), []
    for group, subjects in GROUPS.items():
        for subject in subjects:
            p100_ms, size = rng.normal(102, 4), rng.lognormal(0, 0.2)
            for eye in EYES:
                is_affected = (group, eye) == ("patient", "OS")
                own_ms = p100_ms + rng.normal(0, 1) + DELAY_MS * is_affected
                file = f"recordings/{subject}_{eye}.edf"
                _record(folder / file, own_ms, size * (SHRINKS_TO if is_affected else 1), rng)
                rows.append(f"{subject}\t{file}\t{group}\n")
    (folder / "config").mkdir(exist_ok=True)
    (folder / SHEET).write_text("".join(["subject\tfile\tgroup\n", *rows]), encoding="utf-8")
    (folder / "config/config.yaml").write_text(CONFIG, encoding="utf-8")
    return len(rows)


def _record(path: Path, p100_ms: float, size: float, rng: np.random.Generator) -> None:
    """Write one eye's EDF+ file, as from a DC amplifier."""
    times_s = np.arange(round(REVERSALS / RATE_HZ + 4) * SFREQ_HZ) / SFREQ_HZ
    reversals_s = 2 + np.arange(REVERSALS) / RATE_HZ
    latest = np.maximum(np.searchsorted(reversals_s, times_s, side="right") - 1, 0)
    since_ms = 1000 * (times_s - reversals_s[latest]) - p100_ms
    response = sum(uv * np.exp(-(((since_ms - ms) / sd) ** 2) / 2) for uv, ms, sd in WAVES)
    eeg = pink_with_alpha(len(GAINS), times_s.size, SFREQ_HZ, 6, 3, 0.7, rng)
    signals = [
        edfio.EdfSignal(
            size * gain * response + noise + _interference(times_s, rng),
            SFREQ_HZ,
            label=f"EEG {name}-REF",
            physical_dimension="uV",
            physical_range=(-3276.8, 3276.7),
        )
        for (name, gain), noise in zip(GAINS.items(), eeg, strict=True)
    ]
    edfio.Edf(
        signals,
        patient=edfio.Patient(name="simulated"),
        recording=edfio.Recording(equipment_code="evokelet_simulation"),
        annotations=[edfio.EdfAnnotation(float(s), None, "reversal") for s in reversals_s],
    ).write(path)


def _interference(times_s: Floats, rng: np.random.Generator) -> Floats:
    """Return an electrode's offset, its drift as it settles, and mains a little off 50 Hz."""
    drift = rng.uniform(-800, 800) + rng.uniform(-400, 400) * np.exp(-times_s / 40)
    phase = math.tau * (rng.uniform(49.95, 50.05) * times_s + rng.uniform())
    return drift + rng.uniform(3, 8) * np.sin(phase)
