"""A planned study's factors, in the form that the statistics take."""

from evokelet.stats.design import Design
from evokelet.study.design import of_files
from evokelet.study.plan import Plan


def design_of(plan: Plan) -> Design:
    """Return the levels of its subjects and its cells, with no pairs of channels."""
    study = plan.study
    others = {*of_files(study), *(f for cell in study.cells.values() for f in cell.trial_levels)}
    return Design(
        groups=plan.groups,
        mirror_pairs=(),
        between=plan.between,
        within=plan.within,
        bases={name: cell.base for name, cell in study.cells.items()},
        rates_hz={name: cell.rate_hz for name, cell in study.cells.items()},
        differences=tuple(study.differences),
        given=tuple(factor for factor in study.design.within if factor not in others),
        covariates=plan.known(study.design.covariates),
        scores=plan.known(study.design.scores),
        affected=plan.affected,
    )


def between_of(plan: Plan) -> dict[str, dict[str, str]]:
    """Return each factor's level by subject. The sheet's groups count, in the design or not."""
    is_named = any(factor.casefold() == "group" for factor in plan.between)
    return ({} if is_named or not plan.groups else {"group": plan.groups}) | plan.between
