import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ["QT_QPA_PLATFORM"] = os.environ.get("WORKBENCH_TEST_PLATFORM", "offscreen")

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=50, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _own_home(tmp_path_factory, monkeypatch):
    """Settings, recovery copies and cached results of a test stay apart from the user's."""
    monkeypatch.setenv("WORKBENCH_HOME", str(tmp_path_factory.mktemp("home")))


@pytest.fixture
def sample():
    """Gives the path of a third-party sample file, or skips the test where there are none."""

    def find(name):
        path = Path(__file__).parents[2] / "shared" / "samples" / name
        if not path.exists():
            pytest.skip(f"the third-party sample {name} is not here")
        return path

    return find
