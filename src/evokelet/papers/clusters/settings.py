"""Settings of the clustering."""

from dataclasses import dataclass
from typing import Annotated

from evokelet.core.fields import MILLION, Section, Seed, Text, Within

PLANTED_SD = 3.0
"""The clusters' test has its power measured against two equal groups this far apart."""

ENOUGH_POWER = 0.8


@dataclass(frozen=True, kw_only=True)
class Clustering(Section):
    """K-means with two clusters, and the checks of whether there are two."""

    channels: tuple[Text, ...] | None = None
    resamples: Annotated[int, Within(19, MILLION)] = 199
    seed: Seed = 0
