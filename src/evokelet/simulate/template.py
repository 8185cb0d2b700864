"""The response to one flash: nine knots joined by a cubic (Krashenyi and Popov)."""

from collections.abc import Callable
from dataclasses import asdict, dataclass

import numpy as np

from evokelet.core.arrays import Floats
from evokelet.core.errors import InputError
from evokelet.simulate.settings import Template

END_MS = 500.0
COMPONENTS = ("P50", "N75", "P100", "N145", "P200")


@dataclass(frozen=True)
class Knots:
    """0 ms, onset, P50, N75, P100, N145, P200, the end of P200, and 500 ms."""

    times_ms: Floats
    values_uv: Floats

    def curve(self) -> Callable[[Floats], Floats]:
        """Return the response as a function of seconds from the flash; it never overshoots."""
        times, values = self.times_ms / 1000, self.values_uv
        steps, rises = np.diff(times), np.diff(values)
        # Every knot is an extremum or ends a flat span, so the shape-preserving cubic (PCHIP)
        # is level at each, and is a smooth step from one to the next.

        def response(seconds: Floats) -> Floats:
            k = np.clip(np.searchsorted(times, seconds, side="right") - 1, 0, steps.size - 1)
            u = np.clip((seconds - times[k]) / steps[k], 0, 1)
            return np.asarray(values[k] + rises[k] * u * u * (3 - 2 * u))

        return response


def draw_knots(template: Template, rng: np.random.Generator, shift_ms: float = 0.0) -> Knots:
    """Draw a template. The latency ranges overlap, so draws are repeated until one is in order."""
    low, high = np.array(list(asdict(template.latency_ms).values())).T
    draws = rng.uniform(low, high, (5000, low.size)) + shift_ms
    edges = np.ones((len(draws), 1))
    times = np.hstack([0 * edges, draws, draws[:, -1:] + template.tail_ms, END_MS * edges])
    in_order = (np.diff(times) >= template.spacing_ms).all(axis=1)
    if not in_order.any():
        raise InputError(
            f"`simulate.template`: the latencies cannot be put in order, {template.spacing_ms:g} "
            f"ms apart, within {END_MS:g} ms. Move the later ranges too, or lower `spacing_ms`."
        )
    sizes = rng.uniform(*np.array(list(asdict(template.amplitude_uv).values())).T)
    signs = [-1 if name.startswith("N") else 1 for name in COMPONENTS]
    return Knots(times[in_order.argmax()], np.r_[0, 0, sizes * signs, 0, 0])
