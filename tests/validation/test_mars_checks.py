import pytest

from workbench.studies.core import Progress
from workbench.validation.mars import checks


@pytest.mark.slow
def test_no_check_fails():
    found = list(checks(True, Progress()))
    assert len(found) > 30
    assert [check for check in found if check.status == "fails"] == []
