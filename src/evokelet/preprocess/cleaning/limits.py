"""What each method needs of a recording."""

from evokelet.core.errors import InputError

TO_INTERPOLATE = 16
"""Channels with a position."""

FOR_ICA = 8
"""Good scalp channels."""

TO_DETECT_S = 10.0
FOR_ICA_S = 30.0
WINDOWS = 20

ICA_ITERATIONS, ICA_TOLERANCE = 100, 1e-4
"""Looser than Picard's own, for speed. On real recordings it converges well before."""

UNCONVERGED = "did not converge"


class Unfit(InputError):
    """A method cannot be used on this recording. The message names another way."""
