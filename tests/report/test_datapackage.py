from evokelet.pipeline.columns import EPOCHS
from evokelet.report.versions.package import describe
from evokelet.study.settings import Study


def test_the_dialect_has_what_the_published_profile_requires(tmp_path):
    (table := tmp_path / "epochs.tsv").write_text("subject\n")
    (resource,) = describe("lab", Study(), {table: EPOCHS}, {})["resources"]
    assert resource["dialect"]["delimiter"] == "\t"
    assert resource["dialect"]["doubleQuote"] is True
