"""Keeps the window responsive and safe beside worker threads, with which it shares one interpreter."""

import gc
import sys

from PySide6.QtCore import QObject, QTimer

_COLLECT_EVERY_MS = 200


class Collector(QTimer):
    """Collects garbage in the GUI thread, since in a worker a collection could destroy Qt objects and crash."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent, interval=_COLLECT_EVERY_MS)
        self._modules = len(sys.modules)
        self.timeout.connect(self.collect)

    def collect(self) -> None:
        due = [count > threshold for count, threshold in zip(gc.get_count(), gc.get_threshold(), strict=True)]
        if len(sys.modules) != self._modules:
            # What an import makes lives for ever, and one look through numba's objects stalls the window for 0.1 s.
            self._modules = len(sys.modules)
            gc.freeze()
        elif due[0]:
            gc.collect(2 if all(due) else 1 if due[1] else 0)


def share_the_interpreter(application: QObject) -> None:
    """Call it once."""
    sys.setswitchinterval(0.0005)  # each call into Qt gives up the GIL, and must get it back soon
    gc.disable()
    gc.freeze()
    Collector(application).start()
