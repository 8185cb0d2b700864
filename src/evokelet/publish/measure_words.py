"""The measures that are tested over subjects, in a reader's words."""

import re
from collections.abc import Mapping
from typing import Any

NAMES = {
    ("peaks", "latency_ms"): "latency",
    ("peaks", "amplitude_uv"): "amplitude",
    ("peaks", "mean_uv"): "mean amplitude",
    ("peaks", "area_latency_ms"): "area latency",
    ("steady_state", "amplitude_uv"): "amplitude",
    ("steady_state", "snr"): "SNR",
    ("steady_state", "coherence"): "phase coherence",
    ("superposition", "gain"): "gain over the sum of VEPs",
    ("regression", "adj_r2"): "adjusted R²",
    ("regression", "noise_ceiling"): "noise ceiling",
    ("correlation", "max_r"): "largest correlation with the VEP",
    ("correlation", "lag_s"): "lag of the largest correlation",
    ("prediction", "r2"): "predicted r²",
    ("tagging", "corrected_uv"): "noise-corrected amplitude",
    ("tag_sums", "sum_uv"): "summed amplitude",
    ("apparent_latency", "latency_ms"): "apparent latency",
    ("chain_counts", "count"): "number of chains",
    ("maxima", "mean_maxima"): "number of maxima",
}
UNITS = {"ms": "ms", "uv": "µV", "s": "s"}


def measure_name(row: Mapping[Any, Any]) -> str:
    """Write a row's `measure` of its `table`, such as `mean amplitude`."""
    return NAMES.get((row["table"], row["measure"]), f"{row['measure']} of {row['table']}")


def unit_of(row: Mapping[Any, Any]) -> str:
    """Return the unit that ends the measure's column name, if one does."""
    return UNITS.get(row["measure"].rpartition("_")[2], "")


def place_text(row: Mapping[Any, Any]) -> str:
    """Write which measure a row is of, and where, such as `P100 latency at Oz`."""
    cut = re.split(r"(?:^|, )(\w+)=", row["within"])[1:]
    within = dict(zip(cut[::2], cut[1::2], strict=True))
    words = [
        within.pop("component", ""),
        measure_name(row),
        f"of harmonic {within.pop('harmonic')}" if "harmonic" in within else "",
        f"at {row['channel']}" if row["channel"] else "",
        f"in {within.pop('condition')}" if "condition" in within else "",
        f"({', '.join(f'{key} {value}' for key, value in within.items())})" if within else "",
    ]
    return " ".join(filter(None, words))
