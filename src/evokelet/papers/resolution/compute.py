"""Try every pair of sinusoids with both wavelets."""

import math
from collections import defaultdict

import numpy as np
import pandas as pd

from evokelet.core.arrays import Row
from evokelet.core.result import Result
from evokelet.core.seeds import stream
from evokelet.papers.nulls import as_null
from evokelet.papers.resolution.pairs import PAPER_OMEGAS, compare_pairs
from evokelet.papers.resolution.settings import COARSE, FINE_SCALE, Resolution
from evokelet.papers.resolution.trees import cross_validated, tree_summary
from evokelet.signal.wavelets.family import wavelet_named

CLAIMED_TREES = {
    "morlet": ((COARSE, "scale"), ("all", "scale")),
    "wave": (("all", "scale"), ("all", "frequency")),
}


def compute(settings: Resolution) -> Result:
    """Return the pairs, a summary for each two frequencies and for each wavelet, and the trees."""
    to_hz = settings.sfreq_hz / math.tau
    omegas = np.unique(settings.frequencies_hz) / to_hz if settings.frequencies_hz else PAPER_OMEGAS
    tables: dict[str, list[Row]] = defaultdict(list)
    null: dict[str, list[Row]] = defaultdict(list)
    for name in ("morlet", "wave"):
        wavelet = wavelet_named(name, settings.omega0)
        pairs = compare_pairs(wavelet, omegas, np.unique(settings.amplitudes), settings.scalogram)
        pairs = pairs.assign(
            wavelet=name,
            frequency_1_hz=pairs.pop("omega_1") * to_hz,
            frequency_2_hz=pairs.pop("omega_2") * to_hz,
        )
        tables["resolution_pairs"] += _records(pairs)
        tables["resolution_map"] += _records(_by_frequencies(pairs))
        tables["resolution_summary"].append({"wavelet": name} | _summary(pairs))
        for subset, some in _subsets(pairs).items():
            for predictor in ("scale", "frequency") if len(some) else ():
                tree = {"wavelet": name, "subset": subset, "predictor": predictor}
                tables["resolution_trees"].append(tree | tree_summary(some, predictor))
        if settings == Resolution():  # the claims are about the paper's own grid
            _add_shuffled(pairs, name, null)
    return Result(tables | as_null(null))


def _subsets(pairs: pd.DataFrame) -> dict[str, pd.DataFrame]:
    return {"all": pairs, COARSE: pairs[pairs[["scale_1", "scale_2"]].min(axis=1) > FINE_SCALE]}


def _add_shuffled(pairs: pd.DataFrame, wavelet: str, tables: dict[str, list[Row]]) -> None:
    """Add what the claims read, with the outcomes dealt out among the pairs at random."""
    order = stream(0, wavelet).permutation(len(pairs))
    pairs = pairs.assign(**{k: pairs[k].to_numpy()[order] for k in ("outcome", "crossing_scale")})
    tables["resolution_map"] += _records(_by_frequencies(pairs))
    tables["resolution_summary"].append({"wavelet": wavelet} | _summary(pairs))
    for subset, predictor in CLAIMED_TREES[wavelet]:
        tree = {"wavelet": wavelet, "subset": subset, "predictor": predictor}
        accuracy = cross_validated(_subsets(pairs)[subset], predictor)
        tables["resolution_trees"].append(tree | {"cv_accuracy": accuracy})


def _records(table: pd.DataFrame) -> list[Row]:
    return [{str(key): value for key, value in row.items()} for row in table.to_dict("records")]


def _by_frequencies(pairs: pd.DataFrame) -> pd.DataFrame:
    apart = pairs[pairs["frequency_1_hz"] != pairs["frequency_2_hz"]]
    return (
        apart.assign(resolved_share=apart["outcome"] == "resolved")
        .groupby(
            ["wavelet", "frequency_1_hz", "frequency_2_hz", "scale_1", "scale_2"], as_index=False
        )
        .agg({"resolved_share": "mean"})
    )


def _summary(pairs: pd.DataFrame) -> Row:
    apart = (pairs["scale_1"] - pairs["scale_2"]).abs()
    resolved = pairs["outcome"] == "resolved"
    varies = apart[resolved].nunique() > 1 and pairs["crossing_scale"].nunique() > 1
    return {
        "pairs": len(pairs),
        **{
            kind: int((pairs["outcome"] == kind).sum())
            for kind in ("resolved", "masked", "absorbed")
        },
        "lowest_hz": pairs["frequency_1_hz"].min(),
        "lowest_peak_scale": pairs["scale_1"].max(),
        "largest_unresolved_scale_gap": apart[~resolved].max(),
        "crossing_r": apart[resolved].corr(pairs["crossing_scale"][resolved]) if varies else None,
    }
