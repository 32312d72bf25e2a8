"""Ctrl-C and Cancel end every long kind at once, and leave no result in the cache."""

import _thread
import os
import random
import signal
import subprocess
import sys
import threading
import time

import pytest

import workbench
from workbench import cli
from workbench.errors import Cancelled
from workbench.formats.bundled import resource
from workbench.jobs.batch import check_project, run_studies
from workbench.jobs.cache import ResultCache
from workbench.jobs.compute import compute
from workbench.places import cache_folder
from workbench.project.document import Project
from workbench.studies.core import Progress, kind_named
from workbench.studies.linking.resolve import resolve

ION = {"kind": "rf-ion"}
# Inputs with which a kind is long, where its defaults are quick or incomplete.
LONG = {
    "constellation": {"grid_deg": 1},
    "earth-orbit": {"accuracy": "precise"},
    "mission": {"phases": [{"study": {"kind": "mars-orbit"}}]},
    "orbit": {"days": 400},
    "thruster-fit": {"thruster": ION, "table": "Power (W),Thrust (mN)\n50,1.1\n60,1.3", "free": ["thrust_factor"]},
    "thruster-target": {"thruster": ION},
}
EXAMPLES = {"optimise": "lightest-propulsion.toml", "uncertainty": "uncertain-solar-cycle.toml"}  # they need a project


def long_kinds():
    for name in workbench.kinds():
        kind = kind_named(name)
        if name in LONG | EXAMPLES or not kind.quick(kind.inputs.parse({})):
            yield name


def long_inputs(name):
    if name not in EXAMPLES:
        return kind_named(name).inputs.parse(LONG.get(name, {}))
    project = Project.open(resource("examples", EXAMPLES[name]))
    study = next(key for key, table in project.studies.items() if table["kind"] == name)
    before = check_project(project, [study])[:-1]
    return resolve(project, study, dict(run_studies(project, before, use_cache=False)) if before else {})


def cached():
    return list(cache_folder("results").glob("*"))


@pytest.mark.slow
@pytest.mark.parametrize("name", list(long_kinds()))
def test_cancel_reaches_every_long_kind(name):
    kind, checks = kind_named(name), []
    progress = Progress(give_way=lambda: checks.append(1) or (len(checks) == 3 and progress.stop.set()))
    inputs = long_inputs(name)
    assert not kind.quick(inputs)
    with pytest.raises(Cancelled):
        compute(kind, inputs, progress, ResultCache())
    assert len(checks) == 3
    assert not cached()


@pytest.fixture
def project(tmp_path):
    def write(kind, more=""):
        (path := tmp_path / "project.toml").write_text(f'format = 1\n[study.it]\nkind = "{kind}"\n{more}')
        return path

    return write


@pytest.fixture
def _heeding_ctrl_c():
    """A test run in a shell's background inherits Ctrl-C as ignored, and would wait for it for ever."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.mark.usefixtures("_heeding_ctrl_c")
@pytest.mark.parametrize("entry", ["run", "run_project", "cli", "report", "validate"])
@pytest.mark.parametrize("obeys", [True, False])
def test_ctrl_c_wins_over_a_study_that_ignores_it(gate, project, tmp_path, monkeypatch, entry, obeys):
    from workbench.jobs import interrupts
    from workbench.validation import suite

    monkeypatch.setattr(interrupts, "_GRACE_S", 0.05)
    monkeypatch.setattr(suite, "run_checks", lambda _, progress: map(kind_named("ecr").compute, [progress]))
    path, gate.obeys = str(project("ecr")), obeys

    def press():
        while not gate.runs:
            time.sleep(0.005)
        _thread.interrupt_main()

    threading.Thread(target=press, daemon=True).start()
    words = {"cli": ["run", path], "report": ["report", path, "--out", f"{path}.html"], "validate": ["validate"]}
    if entry in words:
        assert cli.main(words[entry]) == 130
    else:
        with pytest.raises(KeyboardInterrupt):
            workbench.run("ecr") if entry == "run" else workbench.run_project(path)
    gate.open.set()
    for thread in threading.enumerate():
        if thread.name == "workbench-study":
            thread.join()
    assert not cached()
    assert not list(tmp_path.glob("*.html"))


@pytest.mark.slow
@pytest.mark.skipif(os.name == "nt", reason="Windows cannot send Ctrl-C to one child")
@pytest.mark.parametrize(
    ("kind", "more", "cue"),
    [
        ("mars-transfer", 'thruster = { kind = "ecr" }\nmass_kg = 12\ntarget = "capture"', "Searching the launch"),
        ("mars-windows", 'thruster = { kind = "ecr" }\nmass_kg = 12', "The window of"),
        ("moon-transfer", "thrust_mN = 8\ntarget_radius_km = 6000\nmax_days = 100", "Optimising"),
    ],
)
def test_a_real_signal_ends_the_optimiser(project, kind, more, cue):
    command = [sys.executable, "-m", "workbench", "run", str(project(kind, more)), "--json"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job inherits it as ignored
    ) as child:  # fmt: skip
        assert any(cue in line for line in child.stderr)
        time.sleep(random.Random(kind).uniform(0.1, 0.6))
        child.send_signal(signal.SIGINT)
        out, errors = child.communicate(timeout=30)
    assert (child.returncode, out) == (130, "")
    assert "Traceback" not in errors and "Interrupt" not in errors
    assert not cached()
