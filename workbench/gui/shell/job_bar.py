"""The job bar: what is running, how far it is, and Cancel."""

from functools import partial

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar, QSizePolicy, QWidget

from workbench.gui import theme
from workbench.gui.shell.workspace import Workspace
from workbench.gui.widgets import layouts
from workbench.gui.widgets.fields import small_button

_PLACES = 4


class JobBar(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.names: list[str] = []
        self.summary = theme.label()
        self.summary.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.update_button = small_button("Compute all", "Compute every outdated study", self.compute_all)
        self.bars = [QProgressBar() for _ in range(_PLACES)]
        self.cancel_buttons = [
            small_button("Cancel", "Cancel this job", partial(self._cancel, place)) for place in range(_PLACES)
        ]
        row = layouts.row((self.summary, 1), on=self, margins=(6, 0, 0, 0))
        for bar, button in zip(self.bars, self.cancel_buttons, strict=True):
            bar.setMaximumSize(230, 20)
            row.addWidget(bar, 1)
            row.addWidget(button)
        row.addWidget(self.update_button)
        self.setMinimumHeight(self.update_button.sizeHint().height())
        # On a timer of its own, so that jobs of a few milliseconds do not flicker here.
        self._timer = QTimer(self, singleShot=True, interval=150)
        self._timer.timeout.connect(self.sync)
        workspace.changed.connect(self._soon)
        self.sync()

    def _soon(self) -> None:
        if not self._timer.isActive():
            self._timer.start()

    def compute_all(self) -> None:
        for name in list(self._workspace.session.states):
            self._workspace.session.request(name)

    def cancel_all(self) -> None:
        for name in list(self._workspace.session.states):
            self._workspace.session.cancel(name)

    def _cancel(self, place: int) -> None:
        self._workspace.session.cancel(self.names[place])

    def sync(self) -> None:
        session = self._workspace.session
        jobs = {
            name: job
            for name, state in session.states.items()
            for job in (*session.details_of(name), state)
            if job.status == "running" and job.inputs is not None and (job.message or not job.kind.quick(job.inputs))
        }
        self.names = list(jobs)[:_PLACES]
        for place, (bar, button) in enumerate(zip(self.bars, self.cancel_buttons, strict=True)):
            for widget in (bar, button):
                widget.setVisible(place < len(self.names))
            if place < len(self.names):
                name = self.names[place]
                bar.setValue(round(100 * jobs[name].fraction))
                bar.setFormat(name[:24].replace("%", "％") + ": %p %")
                bar.setAccessibleName(f"Progress of {name}")
        statuses = [state.status for state in session.states.values()]
        counts = {
            "not up to date": statuses.count("outdated") + statuses.count("cancelled"),
            "failed": statuses.count("failed"),
        }
        words = ", ".join(f"{count} {status}" for status, count in counts.items() if count)
        message = next((job.message for job in jobs.values() if job.message), "")
        said = message or (f"Studies: {words}" if words else "Computing" if jobs else "Up to date")
        self.summary.setText(". ".join([said, *self._workspace.project.warnings]))
        self.update_button.setVisible(counts["not up to date"] > 0)
