"""How the window feels: start, slider, stalls, Cancel and Quit, each beside a bare Qt peer from the same run.

python benchmarks/window.py        (on a machine without a screen: xvfb-run python benchmarks/window.py)
"""

import os
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as the `workbench` command does

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtWidgets import QApplication

from workbench.gui.application import qt_application
from workbench.gui.interpreter import share_the_interpreter
from workbench.gui.shell.window import MainWindow
from workbench.project.document import Project
from workbench.project.rewrite import rewrite

BARE_START = """
import os, pyqtgraph as pg
application, plot = pg.mkQApp(), pg.plot([0, 1])
application.processEvents(); plot.repaint(); os._exit(0)
"""
# The real command, which leaves as soon as a panel has painted its first result.
OUR_START = """
import os
from workbench import cli
from workbench.project.document import Project
copy_of = Project.copy_of
def open_and_watch(path):
    project = copy_of(path)
    from workbench.gui.shell.panel import Panel
    sync = Panel.sync
    def sync_and_leave(panel):
        sync(panel)
        if panel.pages.board.cards:
            panel.repaint(); os._exit(0)
    Panel.sync = sync_and_leave
    return project
Project.copy_of = open_and_watch
cli.main([])
"""
SLIDERS = {"electrospray": "emitter_voltage_V", "hall": "anode_voltage_V", "feasibility": "altitude_km"}


def timed(action: Callable[[], object]) -> float:
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def wait_until(condition: Callable[[], object]) -> None:
    heartbeat = QTimer(interval=5)
    heartbeat.start()
    while not condition():
        QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
    QApplication.processEvents()


def row(what: str, ours_s: float, target_s: float, peer: str = "", peer_s: float = 0) -> None:
    beside = f"   {ours_s / peer_s:5.1f} × {peer} ({peer_s * 1e3:.0f} ms)" if peer else ""
    print(f"{what:<44}{ours_s * 1e3:7.0f} ms (target {target_s * 1e3:.0f}){beside}", flush=True)


def start_time(script: str) -> float:
    times = [timed(lambda: subprocess.run([sys.executable, "-c", script], check=True)) for _ in range(6)]
    return statistics.median(times[1:])


def opened(**studies: dict[str, object]) -> MainWindow:
    window = MainWindow(Project(rewrite("", {"study": studies})))
    window.resize(1366, 768)
    window.show()
    wait_until(lambda: all(dock.panel for dock in window.desk.in_sight()) and window.desk.in_sight())
    return window


def close(window: MainWindow) -> None:
    window.filing.may_leave = lambda: True  # type: ignore[method-assign]
    window.close()
    window.deleteLater()


def bare_redraw() -> float:
    """Four pyqtgraph plots of one curve each, with no physics behind them."""
    widget = pg.GraphicsLayoutWidget(size=(940, 580), show=True)
    x = np.linspace(0, 1, 60)
    curves = [widget.addPlot(index // 2, index % 2).plot(x, x, antialias=True) for index in range(4)]

    def redraw(power: float) -> None:
        for curve in curves:
            curve.setData(x, power * x**power)
        QApplication.processEvents()
        QApplication.processEvents()

    times = [timed(lambda power=power: redraw(power)) for power in np.linspace(1, 2, 40)]  # type: ignore[misc]
    widget.close()
    return statistics.median(times)


def slider_redraw(kind: str, key: str) -> list[float]:
    """From a move of the slider to the painted result."""
    window = opened(study={"kind": kind})
    wait_until(lambda: window.desk.settled)
    panel = window.desk.show_study("study")
    slider = panel.form.field(key).slider
    slider.setSliderDown(True)

    def move() -> None:
        slider.setValue(slider.value() + 3)
        wait_until(lambda: panel.settled)

    times = [timed(move) for _ in range(40)]
    close(window)
    return times


def longest_stall(seconds: float) -> float:
    ticks = [time.perf_counter()]
    timer = QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(lambda: ticks.append(time.perf_counter()))
    timer.start()
    wait_until(lambda: ticks[-1] > ticks[0] + seconds)
    return float(np.diff(ticks).max())


def under_load() -> None:
    window = opened(map={"kind": "orbit-map", "days": 700}, transfer={"kind": "moon-transfer", "mass_kg": 5.123})
    window.desk.overview()
    states = window.workspace.session.states.values()
    wait_until(lambda: all(state.shown for state in states))
    stall = longest_stall(15)
    assert all(state.status == "running" for state in states), "both studies must outlast the measurement"
    row("Longest stall, map and transfer in sight", stall, 0.1)
    row("Cancel, until both threads have ended", timed(lambda: cancel(window)), 1)
    window.strip.compute_all()
    longest_stall(8)
    row("Quit during both", timed(lambda: close(window)), 1)


def cancel(window: MainWindow) -> None:
    window.strip.cancel_all()
    wait_until(lambda: not any(thread.name.startswith("workbench-job") for thread in threading.enumerate()))


def main() -> None:
    share_the_interpreter(qt_application(needs_screen=True))
    row("Warm start to the first result", start_time(OUR_START), 2, "a bare pyqtgraph window", start_time(BARE_START))
    peer_s = bare_redraw()
    for kind, key in SLIDERS.items():
        row(
            f"Slider to redraw, {kind} (median)",
            statistics.median(slider_redraw(kind, key)),
            0.05,
            "four bare plots",
            peer_s,
        )
    under_load()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["WORKBENCH_HOME"] = home
        main()
