"""Taking a study from its tables to its figures and pages."""


def draw(ran):
    """Draw all the figures of a study that has run, and return their captions."""
    ran.make("figures")
    return ran.result("figures").rows("captions")


def report(ran):
    """Write the report and the front page of a study that has run, and return the report's path."""
    ran.make(ran.folder.parent / "index.html")
    return ran.folder / "report.html"
