"""Reference limits from one value a person, and one more person against them."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import special
from scipy.stats import binom, shapiro
from scipy.stats.mstats import hdquantiles

from evokelet.analyses.norms.settings import CONFIDENCE, FOR_RANKS, OUTSIDE
from evokelet.core.arrays import Floats
from evokelet.core.ties import TOLERANCE

SCALES = {1.0: "", 0.5: "square root", 0.0: "logarithm", 0.4: "power 0.4"}
UNSIGNED = 0.4
"""This power makes the upper tail of an unsigned difference about normal, be it light or heavy."""

LEAST_DF = 4


@dataclass(frozen=True)
class Norm:
    """A regression of `n` people's values on their covariates, with its residuals' spread.

    It is on the scale of a `power`, or of the logarithm for 0, of values of one `sign`. `inverse`
    is that of the centred covariates' sums of squares. With ranks, `quantiles` are the residuals
    below which these `shares` of people fall. One that `is_unsigned` has no lower limit.
    """

    n: int
    power: float
    sign: float
    mean: float
    sd: float
    centre: Floats
    slopes: Floats
    inverse: Floats
    shares: Floats
    quantiles: Floats
    is_unsigned: bool

    @property
    def df(self) -> int:
        """The residuals' degrees of freedom."""
        return self.n - 1 - self.slopes.size

    @property
    def tail(self) -> float:
        """The share of healthy people beyond each limit."""
        return OUTSIDE if self.is_unsigned else OUTSIDE / 2

    @property
    def method(self) -> str:
        """Its name."""
        name = "ranks" if self.shares.size else "prediction interval"
        return ", ".join(filter(None, [name, SCALES[self.power]]))

    def expected(self, covariates: Floats) -> float:
        """Return the typical value of such a person."""
        return self._value(self._at(covariates)[0])

    def limits(self, covariates: Floats) -> tuple[float, float]:
        """Return the values between which a new healthy person falls."""
        middle, leverage = self._at(covariates)
        if self.shares.size:
            ends = self._ranked([self.tail, 1 - self.tail]) * math.sqrt(1 + leverage)
        else:
            half = self._t * self.sd * math.sqrt(1 + 1 / self.n + leverage)
            ends = np.array([-half, half])
        lower, upper = (self._value(middle + end) for end in ends)
        return math.nan if self.is_unsigned else lower, upper

    def intervals(self) -> tuple[float, float, float, float]:
        """Return the confidence intervals of the lower and the upper limit, at mean covariates."""
        if self.shares.size:
            ends = self._ranked(self._interval_shares())
        else:
            root, sides = math.sqrt(self.n), np.array([1 - CONFIDENCE, 1 + CONFIDENCE]) / 2
            reach = special.nctdtrit(self.df, special.ndtri(1 - self.tail) * root, sides) / root
            ends = self.sd * np.r_[-reach[::-1], reach]
        a, b, c, d = (self._value(self.mean + end) for end in ends)
        return (math.nan, math.nan, c, d) if self.is_unsigned else (a, b, c, d)

    def held(self, value: float, covariates: Floats) -> tuple[float, float]:
        """Return a new person's z and p. That is Crawford and Howell's, or from the ranks."""
        middle, leverage = self._at(covariates)
        residual = float(scaled(np.array(value), self.power, self.sign)) - middle
        if self.shares.size:
            own = residual / math.sqrt(1 + leverage)
            below = float(np.interp(own, self.quantiles, self.shares))
            above = float(np.interp(-own, -self.quantiles[::-1], 1 - self.shares[::-1]))
        else:
            t = residual / (self.sd * math.sqrt(1 + 1 / self.n + leverage))
            below, above = special.stdtr(self.df, t), special.stdtr(self.df, -t)
        return residual / self.sd, above if self.is_unsigned else min(1.0, 2 * min(below, above))

    def smoothed(self) -> "Norm":
        """Return it with Harrell and Davis's quantiles for its ranks, which are people's values."""
        if not self.shares.size:
            return self
        tails = [self.tail, *self._interval_shares()[:2], 0.1, 0.25]
        shares = np.unique([*tails, 0.5, *(1 - share for share in tails)])
        quantiles = np.asarray(hdquantiles(self.quantiles, shares))
        return replace(self, shares=shares, quantiles=quantiles)

    @cached_property
    def _t(self) -> float:
        return float(special.stdtrit(self.df, 1 - self.tail))

    def _interval_shares(self) -> list[float]:
        """Return where the ranks lie that bound the two limits: 1 and 7 of 120, from each end."""
        low, high = binom.ppf([(1 - CONFIDENCE) / 2, (1 + CONFIDENCE) / 2], self.n, self.tail)
        first, last = low / (self.n + 1), (high + 1) / (self.n + 1)
        return [first, last, 1 - last, 1 - first]

    def _ranked(self, shares: list[float]) -> Floats:
        return np.asarray(np.interp(shares, self.shares, self.quantiles))

    def _at(self, covariates: Floats) -> tuple[float, float]:
        away = covariates - self.centre
        return float(self.mean + away @ self.slopes), float(away @ self.inverse @ away)

    def _value(self, x: float) -> float:
        if self.power == 1:
            return float(x)
        size = max(self.sign * x, 0) ** (1 / self.power) if self.power else np.exp(self.sign * x)
        return float(self.sign * size)


def scaled(values: Floats, power: float, sign: float) -> Floats:
    """Return values on a scale, in their own order. The wrong sign has an infinite logarithm."""
    if power:
        return np.asarray(np.sign(values) * np.abs(values) ** power)
    with np.errstate(divide="ignore"):
        return np.asarray(sign * np.log(np.maximum(sign * values, 0)))


def fit(
    values: Floats,
    covariates: Floats,
    is_unsigned: bool = False,
    by_ranks: bool | None = None,
    is_size: bool = False,
) -> Norm | None:
    """Fit people's values to people × covariates; None if they are too few, or all alike.

    Values of one sign take the scale that makes them most likely (Box and Cox), if that gains more
    than the choice costs (Akaike). Ranks with no covariates need no scale. A measure that `is_size`
    cannot be negative, so it never stays on a scale that puts somebody's lower limit below 0.
    """
    n, count = covariates.shape
    if n - 1 - count < LEAST_DF:
        return None
    centred = covariates - (centre := covariates.mean(axis=0))
    if count and np.linalg.matrix_rank(centred) < count:
        return None
    by_ranks = n >= FOR_RANKS if by_ranks is None else by_ranks
    sign = -1.0 if values.max() < 0 else 1.0
    is_size = is_size and values.min() >= 0
    powers = [1.0, 0.5, 0.0] if (sign * values).min() > 0 else [1.0, 0.5] if is_size else [1.0]
    powers = [1.0] if by_ranks and not count else [UNSIGNED] if is_unsigned else powers
    x = np.column_stack([scaled(values, power, sign) for power in powers])
    inverse = np.linalg.inv(centred.T @ centred)
    slopes = inverse @ centred.T @ x
    residuals = x - x.mean(axis=0) - centred @ slopes
    sds = np.sqrt(np.sum(residuals**2, axis=0) / (n - 1 - count))
    if sds[0] <= TOLERANCE * np.abs(x[:, 0]).max():
        return None
    costs = np.array([0.0, 1, 1])[: len(powers)]
    if 0 in powers:
        size = np.exp(np.log(sign * values).mean())
        costs += n * np.log(sds / np.array([1, 0.5 / np.sqrt(size), 1 / size]))
    leverages = np.sum(centred @ inverse * centred, axis=1)
    if is_size and len(powers) > 1:
        t = special.stdtrit(n - 1 - count, 1 - OUTSIDE / 2)
        if np.any(values - residuals[:, 0] < t * sds[0] * np.sqrt(1 + 1 / n + leverages)):
            costs[0] = np.inf
    k = int(np.argmin(costs))
    shares = quantiles = np.empty(0)
    if by_ranks:
        shares = np.arange(1, n + 1) / (n + 1)
        quantiles = np.sort(residuals[:, k] / np.sqrt(1 - leverages))
    fitted = float(x[:, k].mean()), float(sds[k]), centre, slopes[:, k], inverse
    return Norm(n, powers[k], sign, *fitted, shares, quantiles, is_unsigned)


def is_misfit(norm: Norm, values: Floats, covariates: Floats) -> bool:
    """Tell whether limits that assume normal residuals plainly lack them (Shapiro and Wilk)."""
    if norm.shares.size or norm.is_unsigned:
        return False
    residuals = scaled(values, norm.power, norm.sign) - covariates @ norm.slopes
    return bool(shapiro(residuals).pvalue < 0.01)
