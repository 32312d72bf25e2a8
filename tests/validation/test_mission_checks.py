from workbench.studies.core import Progress
from workbench.validation.mission import checks


def test_no_check_fails_and_manis_budget_agrees():
    found = list(checks(True, Progress()))
    assert len(found) > 25
    assert [check for check in found if check.status == "fails"] == []
    assert {check.status for check in found if check.source.startswith("Mani")} == {"agrees"}
