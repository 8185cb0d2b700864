"""Run the entropy paper's two model experiments."""

from typing import Any

import numpy as np

from evokelet import ties
from evokelet.parts import write_part
from evokelet.seeds import stream
from evokelet.wavelets import entropy_models as models
from evokelet.wavelets.entropy import entropy
from evokelet.wavelets.settings import EntropyModels


def main(inputs: Any, outputs: Any, entropy_models: EntropyModels) -> None:
    """The tones are fixed; the autoregression is repeated, and its first repeat is drawn."""
    x, halves, each_second = models.tones()
    repeats = [
        models.autoregression(stream(entropy_models.seed, str(k)))
        for k in range(entropy_models.repeats)
    ]
    contrasts = np.median([models.contrast(rwe) for _, rwe in repeats], axis=0)
    values = {
        "WE of 2 + 7 Hz": entropy(halves[0]),
        "WE of 13 Hz": entropy(halves[1]),
        "join (s)": models.HALF_S,
        "highest WE (s)": ties.argmax(each_second) + 0.5,
        "RWE ratio, base AR(1)": contrasts[0],
        "RWE ratio, base AR(2)": contrasts[1],
    }
    write_part(
        outputs.part,
        {"entropy_models": [{"quantity": name, "value": value} for name, value in values.items()]},
        {
            "tones": x,
            "halves": halves,
            "seconds": each_second,
            "ar": repeats[0][0],
            "rwe": repeats[0][1],
        },
    )
