"""Taking a study from its tables to its figures and pages."""

from evokelet.pipeline.steps import page
from evokelet.study.factors import between_of


def draw(ran):
    """Draw all the figures of a study that has run, and return their captions."""
    ran.make("figures")
    return ran.result("figures").rows("captions")


def report(ran):
    """Write the report and the front page of a study that has run, and return the report's path."""
    ran.make(ran.folder.parent / "index.html")
    return ran.folder / "report.html"


def written_again(ran, path):
    """Write a finished study's report to another path, and return that."""
    evokeds, between = list(map(ran.evokeds, ran.plan.subjects)), between_of(ran.plan)
    package, tests = ran.folder / "datapackage.json", [ran.result("tests")]
    page.run(package, ran.result("figures"), path, ran.study, between, evokeds, tests)
    return path
