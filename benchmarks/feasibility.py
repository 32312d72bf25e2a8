"""How long the feasibility study takes to answer a slider and a change of activity, alone and in the window.

    python benchmarks/feasibility.py [--no-window]

The peer is the plain way to one drag figure: pymsis averaged over a grid of latitude, local time and month.
"""

import argparse
import os
import statistics
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from workbench.studies.feasibility import KIND

SLIDER_MS, ACTIVITY_MS = 50, 300
# A name, the fixed inputs, the input that moves from its start in steps, and the target.
CASES: list[tuple[str, dict[str, Any], str, float, int]] = [
    ("Altitude slider", {}, "altitude_km", 280, SLIDER_MS),
    ("Mass slider", {}, "mass_kg", 60, SLIDER_MS),
    ("Altitude slider, solar cycle", {"activity": "cycle"}, "altitude_km", 330, SLIDER_MS),
    ("Local time slider", {"sunlight": "worst"}, "node_local_time_h", 6, SLIDER_MS),
    ("Activity: F10.7", {}, "f107_sfu", 100, ACTIVITY_MS),
    ("Activity: height of the cycle", {"activity": "cycle"}, "f107_max_sfu", 170, ACTIVITY_MS),
]


def median_ms(step: Callable[[int], object], repeats: int = 11) -> tuple[float, float]:
    """Wall and CPU time of a step, after one to warm up."""
    wall, cpu = [], []
    for index in range(repeats + 1):
        started = time.perf_counter(), time.process_time()
        step(index)
        wall.append(time.perf_counter() - started[0])
        cpu.append(time.process_time() - started[1])
    return 1e3 * statistics.median(wall[1:]), 1e3 * statistics.median(cpu[1:])


def plain_density(altitude_km: float) -> float:
    import pymsis

    dates = np.datetime64("2025-01-15") + np.arange(12) * np.timedelta64(30, "D")
    latitudes = np.degrees(np.arcsin(np.sin(np.radians(97)) * np.sin(np.radians(np.arange(5, 360, 10)))))
    indices = np.full(12, 75), np.full(12, 75), np.full((12, 7), 5)
    values = pymsis.calculate(dates, np.arange(0, 360, 15), latitudes, altitude_km, *indices, version=0)
    return float(values[..., 0].mean(dtype=float))


def in_window(fixed: dict[str, Any], key: str, start: float) -> tuple[float, float]:
    """From the edit until the first page is painted with the new result."""
    from workbench.gui.application import qt_application
    from workbench.gui.interpreter import share_the_interpreter
    from workbench.gui.shell.window import MainWindow
    from workbench.project.document import Project
    from workbench.project.rewrite import rewrite

    application = qt_application(True)
    share_the_interpreter(application)
    window = MainWindow(Project(rewrite("", {"format": 1, "study": {"low": {"kind": KIND.name} | fixed}}), Path()))
    window.resize(1366, 768)
    panel = window.desk.show_study("low")
    window.show()
    state = window.workspace.session.states

    def step(index: int) -> None:
        value = start + 0.25 + index
        panel.host.edit({key: value})
        while not (window.desk.settled and (shown := state["low"].shown) and getattr(shown.inputs, key) == value):
            application.processEvents()
            time.sleep(0.0005)
        application.processEvents()

    figures = median_ms(step)
    window.workspace.close()
    window.hide()
    return figures


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--no-window", action="store_true", help="time the computing alone")
    with_window = not parser.parse_args().no_window
    peer_ms = median_ms(lambda index: plain_density(275 + index), 3)[1]
    error = KIND.compute().density_kg_m3 / plain_density(275) - 1
    print(f"Peer: {peer_ms:.0f} ms of CPU for one altitude; our density differs from it by {error:+.2%}.")
    print(f"{'ms, wall (CPU)':32}{'computing':>16}{'× peer':>8}{'in the window':>16}{'target':>8}")
    for name, fixed, key, start, target_ms in CASES:
        values = [fixed | {key: start + index} for index in range(12)]
        wall, cpu = median_ms(lambda index, values=values: KIND.compute(**values[index]))  # type: ignore[misc]
        drawn = "{:.0f} ({:.0f})".format(*in_window(fixed, key, start)) if with_window else "–"
        print(f"{name:32}{f'{wall:.0f} ({cpu:.0f})':>16}{peer_ms / cpu:8.1f}{drawn:>16}{target_ms:8}")


if __name__ == "__main__":
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    with tempfile.TemporaryDirectory() as home:
        os.environ["WORKBENCH_HOME"] = home
        main()
