"""Whatever an exercise or a recovery copy holds, it is read or refused."""

import contextlib
import json

import pytest
import tomlkit
from hypothesis import example, given
from hypothesis import strategies as st

from workbench.errors import InputError
from workbench.project.exercise import read_exercise
from workbench.project.recovery import read_copy

WORDS = st.sampled_from(["", "s", "s.isp_s", "kind", "hall", "link", "value", "at_least", "efficiency", "species"])
VALUES = st.recursive(
    WORDS | st.integers(-1, 2) | st.booleans(),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(WORDS, inner, max_size=2),
    max_leaves=4,
)
STEP = {"title": "One", "text": "Read it.", "study": "s", "answer": {"value": "s.isp_s"}}


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("files") / "file"


@given(
    st.sampled_from([*STEP, "goals", "set", "other"]), VALUES | st.dictionaries(WORDS, VALUES).map(lambda v: {"s": v})
)
@example("set", {"s": {"kind": []}})
@example("set", {"s": {"species": [{"link": 1}]}})
def test_any_step_gives_an_exercise_or_a_refusal(path, key, value):
    path.write_text(tomlkit.dumps({"study": {"s": {"kind": "electrospray"}}, "step": [STEP | {key: value}]}))
    with contextlib.suppress(InputError):
        assert len(read_exercise(path).steps) == 1


@given(st.sampled_from(["text", "folder", "path"]), VALUES)
@example("text", ["s"])
@example("text", 1)
def test_any_recovery_copy_is_offered_or_passed_over(path, key, value):
    path.write_text(json.dumps({"text": "format = 1\n", "folder": str(path.parent), "path": ""} | {key: value}))
    found = read_copy(path)
    assert found is None or found.project.modified
