"""A linear mixed model, for subjects who lack some cells.

Each group has a mean in each cell. The subject is random, and so is the subject's own part in each
effect within subjects. That gives one variance for each error term of the ANOVA, and the ANOVA's
very result where nothing is missing. The variances come from REML. The means' covariance is
enlarged for their uncertainty (Kenward and Roger, 1997), and df2 is Satterthwaite's.

That test assumes that all groups and cells vary alike. The unpooled one takes only the means from
the model, and their covariance from the subjects' own residuals.

statsmodels' `MixedLM` reaches the same estimates, but has neither correction, and is too slow for
a cap's thousands of models. The tests hold this one to it, and to R's lmerTest.

Subscripts: i a subject, g a group, s and t a variance, a to d a cell.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from evokelet.core.arrays import Floats, Ints
from evokelet.core.ties import TOLERANCE
from evokelet.stats.anova import Ratio, greenhouse_geisser
from evokelet.stats.factorial import Effect, Model, Term
from evokelet.stats.unpooled import Sandwich, box, on_contrasts

MOST_STEPS = 50
SETTLED = 1e-8
SMALLEST = 1e-7
"""A variance this far below the largest is on its way to zero, where no test holds."""


@dataclass(frozen=True)
class MixedFit:
    """The model at some variances. `values` is subjects × cells, with NaN for a missing one.

    A subject's covariance is the sum of the `projectors`, each times its variance.
    """

    values: Floats
    members: Floats
    """Subjects × groups, 1 for a member."""
    projectors: Floats
    variances: Floats

    def at(self, variances: Floats) -> "MixedFit":
        """Return the model at other variances."""
        return replace(self, variances=variances)

    @cached_property
    def covariance(self) -> Floats:
        """Of the cells of a subject who has them all."""
        return np.tensordot(self.variances, self.projectors, 1)

    @cached_property
    def _padded(self) -> tuple[Floats, Floats]:
        """Each subject's covariance, with 1 on the diagonal for what they lack; and those ones."""
        has = np.isfinite(self.values)
        ones = np.eye(has.shape[1]) * ~has[:, None]
        return self.covariance * (has[:, None] & has[:, :, None]) + ones, ones

    @cached_property
    def weights(self) -> Floats:
        """Each subject's inverse covariance, with 0 for what they lack."""
        padded, ones = self._padded
        return np.asarray(np.linalg.inv(padded) - ones)

    @cached_property
    def spread(self) -> Floats:
        """The covariance of each group's means, were the variances known."""
        return np.linalg.inv(self._by_group(self.weights))

    @cached_property
    def means(self) -> Floats:
        """Groups × cells, by generalised least squares."""
        weighted = np.matvec(self.weights, np.nan_to_num(self.values))
        return np.asarray(np.matvec(self.spread, self._summed(weighted)))

    @cached_property
    def residuals(self) -> Floats:
        """Subjects × cells, with 0 for a missing one."""
        return np.nan_to_num(self.values - self._fitted())

    @cached_property
    def deviance(self) -> float:
        """−2 × the restricted log-likelihood, less a constant."""
        sizes = (
            np.linalg.slogdet(self._padded[0])[1].sum() - np.linalg.slogdet(self.spread)[1].sum()
        )
        return float(sizes + np.sum(self.residuals * np.matvec(self.weights, self.residuals)))

    @cached_property
    def _turned(self) -> Floats:
        return np.asarray(self.weights[:, None] @ self.projectors)

    @cached_property
    def _once(self) -> Floats:
        """How fast each subject's weights fall with each variance."""
        return np.asarray(self._turned @ self.weights[:, None])

    @cached_property
    def slopes(self) -> Floats:
        """How fast each group's `spread` grows with each variance."""
        return np.asarray(self.spread[:, None] @ self._by_group(self._once) @ self.spread[:, None])

    @cached_property
    def information(self) -> Floats:
        """The expected information about the variances."""
        own = self._own_spread()[:, None]
        first = _traces(self._turned, self._turned) - 2 * _traces(own @ self._turned, self._once)
        return (first + _traces(self.slopes, self._by_group(self._once))) / 2

    @cached_property
    def uncertainty(self) -> Floats:
        """The covariance of the estimated variances."""
        return np.linalg.inv(self.information)

    @cached_property
    def enlarged(self) -> Floats:
        """`spread`, allowing for that uncertainty."""
        mixed = np.einsum("st,itab->isab", self.uncertainty, self._once)
        twice = self._by_group((self._turned @ mixed).sum(axis=1))
        sums = self._by_group(self._once) @ self.spread[:, None] @ self._by_group(mixed)
        return np.asarray(self.spread + 2 * self.spread @ (twice - sums.sum(axis=1)) @ self.spread)

    def step(self) -> Floats:
        """Return Newton's step in the variances, or Fisher's if the likelihood is not concave."""
        weighted = np.matvec(self.weights, self.residuals)[:, None]
        parts = np.matvec(self.projectors, weighted)
        score = np.sum(parts * weighted, axis=(0, 2)) / 2 - self.information @ self.variances
        pulls = np.matvec(self.weights[:, None], parts)
        sums = self._summed(pulls)
        observed = np.einsum("isa,ita->st", parts, pulls) - self.information
        observed -= np.einsum("gsa,gta->st", sums @ self.spread, sums)
        is_concave = np.linalg.eigvalsh(self.relative(observed))[0] > SMALLEST
        return np.linalg.solve(observed if is_concave else self.information, score)

    def relative(self, information: Floats) -> Floats:
        """Return information about the variances as that about their logarithms."""
        return information * np.outer(self.variances, self.variances)

    def _by_group(self, each: Floats) -> Floats:
        return np.asarray(
            (self.members.T @ each.reshape(len(each), -1)).reshape(-1, *each.shape[1:])
        )

    def _summed(self, each: Floats) -> Floats:
        """Sum the subjects' vectors, as `_by_group` does their matrices."""
        return self._by_group(each)

    def _fitted(self) -> Floats:
        return self.members @ self.means

    def _own_spread(self) -> Floats:
        return np.tensordot(self.members, self.spread, 1)


def _traces(one: Floats, other: Floats) -> Floats:
    """Return the sum over the first axis of the trace of one[s] @ other[t]."""
    return np.tensordot(one, other, ([0, 2, 3], [0, 3, 2]))


def reml(model: Model, values: Floats, groups: Ints) -> MixedFit | None:
    """Return the best fit, unless the values do not tell every variance, or put one at zero."""
    projectors, members = projectors_of(model), np.eye(len(model.between.combinations))[groups]
    return settled(model, MixedFit(values, members, projectors, np.ones(len(projectors))))


def projectors_of(model: Model) -> Floats:
    """Return the projector on each term within subjects."""
    return np.array([c @ c.T for c in map(model.within.contrasts, model.within.terms)])


def settled(model: Model, fit: MixedFit) -> MixedFit | None:
    """Return a model at its best variances, from a start at 1."""
    contrasts, values = [model.within.contrasts(term) for term in model.within.terms], fit.values
    has = np.isfinite(values)
    own = fit.residuals.sum(axis=1, keepdims=True) / has.sum(axis=1, keepdims=True)
    filled = np.where(has, fit.residuals, own)
    fit = fit.at(np.array([np.mean((filled @ c) ** 2) for c in contrasts]))
    rounding = (TOLERANCE * np.nanmax(np.abs(values))) ** 2
    for _ in range(MOST_STEPS):
        if fit.variances.min() <= max(rounding, SMALLEST * fit.variances.max()):
            return None
        if np.linalg.eigvalsh(fit.relative(fit.information))[0] < 1e-4:
            return None
        change = fit.step() / fit.variances
        if np.abs(change).max() < SETTLED:
            return fit
        change /= max(1.0, np.abs(change).max() / 2)
        # A step that is this short cannot overshoot, and its gain is lost in rounding.
        while (new := fit.at(fit.variances * np.exp(change))).deviance > fit.deviance:
            if np.abs(change).max() < 1e-3:
                break
            change /= 2
        fit = new
    return None


def mixed(model: Model, values: Floats, groups: Ints) -> dict[Effect, Ratio] | None:
    """Test every effect, as `anova` does. Every group must have a value in every cell."""
    if (fit := reml(model, values, groups)) is None:
        return None
    found = pooled_ratios(model, fit)
    if (fit.members.T @ np.isfinite(values)).min() < 2:
        return found
    own = _influences(model, fit)
    for effect, ratio in found.items():
        inner, outer = (
            model.within.contrasts(effect.within),
            model.between.contrasts(effect.between),
        )
        influence, dfs = own[effect.within]
        influence = on_contrasts(influence, fit.members, outer, inner)
        estimate = np.tensordot(fit.means, _picks(fit, np.kron(outer, inner)), 2)
        found[effect] = ratio._replace(unpooled=box(estimate, influence, fit.members, dfs))
    return found


def _picks(fit: MixedFit, weights: Floats) -> Floats:
    """Lay out (groups × cells) × contrasts as `fit.means` is. Any covariates come last, with 0."""
    picks = np.zeros((fit.means.size, weights.shape[1]))
    picks[: len(weights)] = weights
    return picks.reshape(*fit.means.shape, -1)


def pooled_ratios(model: Model, fit: MixedFit) -> dict[Effect, Ratio]:
    """Return each effect's test under the model's own covariance."""
    found, apart = {}, _apart(fit)
    for effect in model.effects:
        inner, outer = (
            model.within.contrasts(effect.within),
            model.between.contrasts(effect.between),
        )
        picks = _picks(fit, np.kron(outer, inner))
        estimate = np.tensordot(fit.means, picks, 2)
        plain, enlarged = ((picks.mT @ c @ picks).sum(axis=0) for c in (fit.spread, fit.enlarged))
        slopes = (picks.mT[:, None] @ fit.slopes @ picks[:, None]).sum(axis=0)
        shares = np.linalg.solve(plain, slopes)[None]
        both = np.kron(model.between.weights(effect.between), model.within.weights(effect.within))
        weights = _picks(fit, both[:, None])[..., 0]
        f = float(estimate @ np.linalg.solve(enlarged, estimate)) / estimate.size
        df2 = 2 * estimate.size / float(np.sum(fit.uncertainty * _traces(shares, shares)))
        found[effect] = Ratio(
            f,
            estimate.size,
            df2,
            greenhouse_geisser(-inner.T @ apart @ inner),
            float(np.sum(weights * fit.means)),
            np.sqrt(np.einsum("ga,gab,gb", weights, fit.enlarged, weights)),
        )
    return found


def _influences(model: Model, fit: MixedFit) -> dict[Term, tuple[Floats, Floats]]:
    """Return the subjects' influence and the groups' degrees of freedom, by term within subjects.

    The sandwich takes the weights as known, so it is enlarged as the model's own covariance is.
    """
    sandwich, found = Sandwich(fit.residuals, fit.weights, fit.spread, fit.members), {}
    for term in model.within.terms:
        inner = model.within.contrasts(term)
        plain, enlarged = (np.linalg.trace(inner.T @ c @ inner) for c in (fit.spread, fit.enlarged))
        factor = fit.members @ np.sqrt(enlarged / plain)
        found[term] = sandwich.influence * factor[:, None], sandwich.dfs(inner)
    return found


def _apart(fit: MixedFit) -> Floats:
    """Return the mean squared difference of each two cells' residuals, in those who have both.

    Contrasts' covariances follow from it, and it does not hang on who has which other cell.
    """
    has = np.isfinite(fit.values)
    both = has[:, None] & has[:, :, None]
    squares = np.sum(both * (fit.residuals[:, None] - fit.residuals[:, :, None]) ** 2, axis=0)
    counts, own = both.sum(axis=0), np.diag(fit.covariance)
    expected = own + own[:, None] - 2 * fit.covariance
    return np.where(counts > 0, squares / np.maximum(counts, 1), expected)
