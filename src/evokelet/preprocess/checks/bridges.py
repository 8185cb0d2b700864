"""Electrodes that gel or sweat has joined, known by their electrical distance.

That is the size of the difference between two channels (Tenke and Kayser, 2001). Between bridged
electrodes it is little more than the amplifier's noise, whatever the reference.
"""

from collections.abc import Collection

import numpy as np

from evokelet.core.errors import Remedy, first_few
from evokelet.core.quality import QualityCheck
from evokelet.io.quality import USUAL_UV, band_spectra
from evokelet.io.recording import Recording

SHARE = 0.07
"""Of the EEG's size. Neighbours on a cap of 64 seldom come closer than twice this."""

MANY = 8
MOST_UV = {False: 1.0, True: 2.0}
"""By whether there are `MANY` channels. Few cannot show how much EEG is the reference's."""


def bridges(recording: Recording, among: Collection[str]) -> list[QualityCheck]:
    """Return a warning that lists the sets of bridged channels, if there are any."""
    rows = [k for k, name in enumerate(recording.names) if name in among]
    if len(rows) < 2 or not (spectra := band_spectra(recording, rows)).size:
        return []
    parts = np.concatenate([spectra.real, spectra.imag], axis=2)
    squares = np.empty((len(parts), len(rows), len(rows)), np.float32)
    for square, x in zip(squares, parts, strict=True):
        products = x @ x.T
        square[:] = np.add.outer(products.diagonal(), products.diagonal()) - 2 * products
    distances = np.sqrt(np.maximum(np.median(squares, axis=0), 0))
    sizes = np.sqrt(np.median(np.sum(parts**2, axis=2), axis=0))
    if is_many := len(rows) >= MANY:
        # Against the other electrodes, it is the same for any reference. A flat one has none.
        sizes = np.median(distances, axis=1) * (sizes > USUAL_UV[0])
    limits = np.minimum(SHARE * np.minimum.outer(sizes, sizes), MOST_UV[is_many])
    is_bridged = np.triu((distances < limits) & (limits > 1e-4), 1)
    sets: list[set[int]] = []
    for pair in map(set, np.argwhere(is_bridged).tolist()):
        sets = [s for s in sets if not s & pair] + [pair.union(*(s for s in sets if s & pair))]
    if not sets:
        return []
    named = ["–".join(recording.names[rows[k]] for k in own) for own in sorted(map(sorted, sets))]
    text = (
        f"{first_few(named, 12)} carry one signal, to within "
        f"{np.ceil(100 * distances[is_bridged].max()) / 100:g} µV RMS, as bridged electrodes do. "
        "Differences between them mean nothing."
    )
    return [QualityCheck("bridged", sum(map(len, sets)), "", text, remedies=(Remedy("bridged"),))]
