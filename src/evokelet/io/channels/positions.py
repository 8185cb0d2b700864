"""Electrode positions, brought into MNE's head frame and checked against their labels.

Arrays are electrodes × 3. `usual` has the place that each label implies, or NaN for none.
"""

from itertools import permutations, product

import numpy as np

from evokelet.core.arrays import Bools, Floats

HEAD_RADIUS_M = 0.095
HEAD_SIZES_M = (0.04, 0.16)
"""From a preterm infant's radius to an adult's vertex above the ears."""

CENTRES_M = np.array([[0.0, 0.015, 0.045], [0.0, 0.0, 0.0]])
"""The head's centre, if the origin is between the ears, and if the positions are on a sphere."""

FITS_DEG, MISPLACED_DEG = 25.0, 45.0
"""A cap's mean angle from its labels' places, and one electrode's. O1 is 18° from Oz."""

_AXES = {"R": (0, 1), "L": (0, -1), "A": (1, 1), "P": (1, -1), "S": (2, 1), "I": (2, -1)}
_TURNS = [
    np.eye(3)[list(order)] * signs
    for order in permutations(range(3))
    for signs in product((1, -1), repeat=3)
]


def from_axes(at: Floats, axes: str) -> Floats:
    """Convert from a frame such as ALS, whose x points anterior, y left and z superior."""
    moved = np.empty(np.shape(at))
    for k, (axis, sign) in enumerate(_AXES[letter] for letter in axes):
        moved[..., axis] = sign * at[..., k]
    return moved


def by_fiducials(at: Floats, nasion: Floats, left: Floats, right: Floats) -> Floats | None:
    """Convert from the frame that the fiducials are in; None if they lie on one line."""
    across, size = right - left, np.linalg.norm(right - left)
    if not np.linalg.norm(np.cross(across, nasion - left)) > 0.1 * size**2:
        return None
    x = across / size
    origin = left + (nasion - left) @ x * x
    y = (nasion - origin) / np.linalg.norm(nasion - origin)
    return np.asarray((at - origin) @ np.c_[x, y, np.cross(x, y)])


def in_metres(at: Floats) -> Floats:
    """Scale from whichever unit gives a head's size, and move an origin that is not in the head.

    The factors above 1 are for a unit that was stated wrongly.
    """
    if len(at) >= 8:
        spread = np.linalg.svd(at - at.mean(axis=0), compute_uv=False)
        centre = np.linalg.lstsq(np.c_[2 * at, np.ones(len(at))], (at**2).sum(axis=1))[0][:3]
        radius = np.median(np.linalg.norm(at - centre, axis=1))
        if spread[2] > 0.3 * spread[0] and np.linalg.norm(centre) > 0.85 * radius:
            at = at - centre
    size = float(np.median(np.linalg.norm(at, axis=1)))
    fits = (
        unit
        for unit in (1, 0.01, 0.001, 10, 100, 1000)
        if HEAD_SIZES_M[0] < size * unit < HEAD_SIZES_M[1]
    )
    return at * next(fits, HEAD_RADIUS_M / size)


def turn_to_fit(at: Floats, usual: Floats) -> Floats | None:
    """Return the matrix by which `at @ matrix` agrees with the labels, if it does not already.

    An exchange of axes is preferred to a free rotation, and either to a mirror image.
    """
    is_known = np.isfinite(usual[:, 0])
    at, usual = at[is_known], usual[is_known]
    if len(at) < 3:
        return None
    options = [(turn, 8.0 if np.linalg.det(turn) > 0 else 10.0) for turn in _TURNS]
    options[0] = (_TURNS[0], 0.0)
    if len(at) >= 8:
        u, _, vt = np.linalg.svd((at - at.mean(axis=0)).T @ (usual - usual.mean(axis=0)))
        options.append((u @ vt, 18.0 if np.linalg.det(u @ vt) > 0 else 20.0))
    errors = [_angles_deg(at @ turn, usual).mean() for turn, _ in options]
    best = int(np.argmin(np.round(np.add(errors, [handicap for _, handicap in options]), 6)))
    return options[best][0] if best and errors[best] < FITS_DEG else None


def misplaced(at: Floats, usual: Floats) -> Bools:
    """Mark the positions that are off the scalp, or far from where their labels belong.

    If over a third are, all are marked: the rest then agree only by chance.
    """
    radii = min((np.linalg.norm(at - centre, axis=1) for centre in CENTRES_M), key=np.std)
    is_off = np.abs(np.log(np.maximum(radii, 1e-9) / np.median(radii))) > np.log(1.8)
    if (is_known := np.isfinite(usual[:, 0])).any():
        is_off[is_known] |= _angles_deg(at[is_known], usual[is_known]) > MISPLACED_DEG
    judged = is_off[is_known] if is_known.sum() >= 3 else is_off
    return np.asarray(is_off | (judged.mean() > 1 / 3) | _is_drawing(at))


def _is_drawing(at: Floats) -> bool:
    """Tell a flat layout for plots from electrodes, which lie in one plane only on a ring."""
    if len(at) < 8:
        return False
    u, spread, _ = np.linalg.svd(at - at.mean(axis=0), full_matrices=False)
    if spread[2] > 0.01 * spread[0]:
        return False
    flat = u[:, :2] * spread[:2]
    centre = np.linalg.lstsq(np.c_[2 * flat, np.ones(len(at))], (flat**2).sum(axis=1))[0][:2]
    radii = np.linalg.norm(flat - centre, axis=1)
    return bool(radii.std() > 0.15 * radii.mean())


def _angles_deg(at: Floats, usual: Floats) -> Floats:
    """Return the angles between the two at the head's centre, wherever that fits best."""
    wanted, outward = usual - CENTRES_M[0], at - CENTRES_M[:, None]
    sines = np.linalg.norm(np.cross(outward, wanted), axis=-1)
    angles = np.degrees(np.arctan2(sines, (outward * wanted).sum(axis=-1)))
    return np.asarray(angles[angles.mean(axis=1).argmin()])
