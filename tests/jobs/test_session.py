import os
import sys
import threading
import time

import pytest

from workbench.errors import SolverError
from workbench.jobs.session import Session
from workbench.project.document import Project

CHAIN = """
[study.first]
kind = "electrospray"
[study.slow]
kind = "ecr"
power_W = { link = "first.power_W" }
[study.last]
kind = "electrospray"
target_thrust_mN = { link = "slow.thrust_mN" }
"""


class Rig:
    def __init__(self, text):
        self.session = Session(Project(text))
        self.session.start()

    def until(self, **statuses):
        deadline = time.monotonic() + 60
        while (now := {name: self.session.states[name].status for name in statuses}) != statuses:
            assert time.monotonic() < deadline, now
            time.sleep(0.002)
            self.session.pump()

    def edit(self, name, **values):
        self.session.project.edit(name, values)
        self.session.refresh()

    def shown(self, name):
        return self.session.states[name].shown


@pytest.fixture
def rig(gate):
    rig = Rig(CHAIN)
    rig.until(first="done", slow="outdated", last="outdated")
    yield rig
    gate.open.set()
    assert rig.session.close(timeout_s=30)
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("workbench-")]


def _wait_for_runs(rig, gate, count):
    while len(gate.runs) < count or rig.session.states["slow"].message != "At the gate" or not rig.shown("slow"):
        time.sleep(0.002)
        rig.session.pump()


def test_long_studies_wait_for_a_request_and_changes_flow_downstream(rig, gate):
    gate.open.set()
    assert gate.runs == []
    rig.session.request("last")
    rig.until(slow="done", last="done")
    before = rig.shown("last").inputs.target_thrust_mN
    rig.edit("first", target_thrust_mN=1.5)
    rig.until(first="done", slow="outdated", last="outdated")
    assert len(gate.runs) == 1
    rig.session.request("slow")
    rig.until(slow="done", last="done")
    assert rig.shown("last").inputs.target_thrust_mN == rig.shown("slow").result.thrust_mN != before


def test_an_upstream_edit_that_changes_no_linked_number_outdates_nothing(rig, gate):
    rig.session.request("slow")
    _wait_for_runs(rig, gate, 1)
    rig.edit("first", burn_days=5)
    rig.until(first="done", slow="running")
    gate.open.set()
    rig.until(slow="done", last="done")
    assert len(gate.runs) == 1


def test_progress_and_partial_results_arrive_while_quick_studies_go_on(rig, gate):
    rig.session.request("slow")
    _wait_for_runs(rig, gate, 1)
    assert (rig.session.states["slow"].fraction, rig.shown("slow").result.verdict) == (0.5, "Half way")
    assert "slow" not in rig.session.outcomes()
    rig.session.project.put("other", {"kind": "electrospray"})
    rig.session.refresh()
    rig.until(other="done", slow="running")


def test_the_late_result_of_an_older_request_is_dropped(rig, gate):
    gate.obeys = False
    rig.session.request("slow")
    _wait_for_runs(rig, gate, 1)
    for power in (31, 32, 33):
        rig.edit("slow", power_W=power)
        rig.session.request("slow")
    gate.open.set()
    rig.until(slow="done")
    assert rig.shown("slow").result.power_W == pytest.approx(33)
    assert len(gate.runs) == 2  # the two between never started


def test_cancelling_stops_the_run_and_those_that_wait_for_it(rig, gate):
    rig.session.request("last")
    _wait_for_runs(rig, gate, 1)
    rig.session.cancel("slow")
    rig.session.refresh()
    rig.until(slow="cancelled", last="cancelled")
    assert not rig.session.busy


@pytest.mark.parametrize("error", [SolverError("No way"), ZeroDivisionError("bug")])
def test_a_failure_stays_with_its_study_and_can_be_tried_again(rig, gate, error):
    gate.error = error
    gate.open.set()
    rig.session.request("last")
    rig.until(first="done", slow="failed", last="outdated")
    assert rig.session.states["slow"].error is error
    gate.error = None
    rig.session.request("slow")
    rig.until(slow="done", last="done")


def test_a_reopened_project_shows_long_results_without_running(rig, gate):
    gate.open.set()
    rig.session.request("slow")
    rig.until(slow="done")
    again = Rig(CHAIN)
    again.until(slow="done", last="done")
    again.session.close(30)
    assert len(gate.runs) == 1


def test_renaming_during_a_run_still_ends_in_a_result(rig, gate):
    rig.session.request("slow")
    _wait_for_runs(rig, gate, 1)
    rig.session.rename("slow", "ecr")
    gate.open.set()
    rig.until(ecr="done", last="done")


LINKED = """
[study.first]
kind = "electrospray"
[study.seen]
kind = "electrospray"
max_power_W = { link = "first.power_W" }
[study.unseen]
kind = "electrospray"
max_power_W = { link = "seen.max_power_W" }
[study.apart]
kind = "electrospray"
[study.sweep]
kind = "trade"
study = "first"
"""


def test_during_a_drag_only_watched_followers_keep_up_and_the_rest_never_pass_for_current():
    rig = Rig(LINKED)
    rig.until(unseen="done", apart="done")
    rig.session.hold("first", ["seen"])
    rig.edit("first", target_thrust_mN=2)
    rig.until(first="done", seen="done", unseen="outdated", apart="done")
    assert rig.shown("seen").inputs.max_power_W == rig.shown("first").result.power_W
    assert "unseen" not in rig.session.outcomes()
    rig.session.release()
    rig.until(unseen="done")
    assert rig.shown("unseen").inputs.max_power_W == rig.shown("first").result.power_W
    assert rig.session.states["sweep"].inputs.study.inputs.target_thrust_mN == 2
    assert rig.session.close(timeout_s=30)


def test_a_value_that_only_compares_equal_to_the_last_is_checked_again():
    rig = Rig('[study.first]\nkind = "electrospray"\ntarget_thrust_mN = 1')
    rig.until(first="done")
    rig.edit("first", target_thrust_mN=True)
    rig.until(first="failed")
    assert rig.session.close(timeout_s=30)


@pytest.mark.skipif(sys.platform != "linux", reason="other systems favour the window's thread themselves")
def test_only_long_studies_give_way_to_the_window(rig):
    usual = os.getpriority(os.PRIO_PROCESS, os.getpid())
    rig.session.request("slow")
    while rig.shown("slow") is None:
        rig.until(slow="running")
        rig.session.pump()
    jobs = [thread for thread in threading.enumerate() if thread.name.startswith("workbench-job")]
    assert os.getpriority(os.PRIO_PROCESS, jobs[-1].native_id) == min(usual + 10, 19)
    assert os.getpriority(os.PRIO_PROCESS, os.getpid()) == usual
