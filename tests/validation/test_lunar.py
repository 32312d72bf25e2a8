import pytest

from workbench.studies.core import Progress
from workbench.validation import lunar


@pytest.mark.slow
def test_no_lunar_check_fails():
    """Orekit at both accuracies over 70 days, Benetti's maps and Table 6, and Moraes's ten arcs over 10 000 days."""
    checks = list(lunar.checks(True, Progress()))
    assert len(checks) > 35
    assert [check for check in checks if check.status == "fails"] == []
    assert all(check.status == "agrees" for check in checks if check.source.startswith(("Orekit", "Lidov")))
