"""Where a cap's channels are, and what follows: neighbours, nearness to the eyes, interpolation."""

from collections.abc import Mapping, Sequence

import mne
import numpy as np

from evokelet.core import ties
from evokelet.core.arrays import Floats
from evokelet.io.channels.cap import cap_info

RIGHT_EYE = np.array([0.35, 0.85, -0.4]) / np.linalg.norm([0.35, 0.85, -0.4])
"""Its direction from the head's centre. Fp2 is 15° from it, F8 30°, AFz 45° and Fz 63°."""

USUAL_CENTRE_M = np.array([0.0, 0.015, 0.045])
NEIGHBOURS = 6


class Head:
    """The channels that have a position. Each is known by its row in the recording."""

    def __init__(
        self, names: Mapping[int, str], positions_m: Mapping[str, Sequence[float]]
    ) -> None:
        self._info = cap_info(list(names.values()), positions_m)
        places = {c["ch_name"]: c["loc"][:3] for c in self._info["chs"]} if self._info else {}
        self.rows = [k for k, name in names.items() if name in places]
        self.position_m = {k: places[names[k]].tolist() for k in self.rows}
        at = np.reshape(list(places.values()), (-1, 3))
        self._centre = _centre(at)
        outward = at - self._centre
        outward /= np.linalg.norm(outward, axis=1, keepdims=True)
        self.direction: dict[int, Floats] = dict(zip(self.rows, outward, strict=True))

    def near_eyes(self, among: Sequence[int], degrees: float) -> list[int]:
        """Return those channels that lie within an angle of either eye."""
        least = np.cos(np.radians(degrees))
        on_right = {k: np.r_[abs(u[0]), u[1:]] for k, u in self.direction.items()}
        return [k for k in among if k in on_right and on_right[k] @ RIGHT_EYE > least]

    def neighbours(self, row: int, among: Sequence[int]) -> list[int]:
        """Return the channels nearest to one."""
        others = [k for k in among if k != row and k in self.direction]
        nearness = np.array([self.direction[k] @ self.direction[row] for k in others])
        order = np.argsort(-ties.nearest(1e6 * nearness), kind="stable")
        return [others[k] for k in order[:NEIGHBOURS]]

    def interpolation(self, bad: Sequence[int], good: Sequence[int]) -> Floats:
        """Return the weights, bad × good, of MNE's spherical splines."""
        info = mne.pick_info(self._info, [self.rows.index(k) for k in (*bad, *good)])
        info["bads"] = info.ch_names[: len(bad)]
        # The method is linear, so what it makes of each good channel alone is its weights.
        probe = mne.EvokedArray(np.eye(len(info.ch_names))[:, len(bad) :], info)
        return np.asarray(probe.interpolate_bads(origin=self._centre).data[: len(bad)])


def _centre(at: Floats) -> Floats:
    """Return the centre of the sphere through the channels, unless they leave it in doubt."""
    if len(at) < 8:
        return USUAL_CENTRE_M
    centre = np.linalg.lstsq(np.c_[2 * at, np.ones(len(at))], (at**2).sum(axis=1))[0][:3]
    return np.asarray(centre if np.linalg.norm(centre) < 0.08 else USUAL_CENTRE_M)
