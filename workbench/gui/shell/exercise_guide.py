"""Leads through an exercise: sets each step up, asks its question and checks the answer."""

import re
from collections.abc import Mapping
from typing import Any

from PySide6.QtWidgets import QLineEdit, QPushButton, QWidget

from workbench.errors import InputError
from workbench.gui import theme
from workbench.gui.shell.dock_area import DockArea
from workbench.gui.widgets import layouts
from workbench.project.exercise import Step, shortfalls
from workbench.project.exercise_progress import ExerciseProgress, go_to_step
from workbench.studies.linking import links

_MEND = "Undo your changes to the studies, or open the exercise again."


def _unbroken(text: str) -> str:
    """Keeps a number on one line with its unit."""
    return re.sub(r"(?<=\d) (?=\S{1,4}(?:\s|$))", "\u00a0", text.strip())


class ExerciseGuide(QWidget):
    """Shows the progress that the project holds, so it follows undo as well."""

    def __init__(self, dock_area: DockArea, progress: ExerciseProgress) -> None:
        super().__init__()
        self._dock_area, self._workspace, self.exercise = dock_area, dock_area.workspace, progress
        self._stored = self._workspace.project.exercise
        self.participant = QLineEdit(progress.participant, placeholderText="Your name", maxLength=80)
        self.participant.setAccessibleName("Your name")
        self.participant.editingFinished.connect(self._keep)
        self.solved = self._checking = False
        self.count = theme.label(colour="muted", wrap=True)
        self.heading = theme.label(size=15, bold=True, wrap=True)
        self.text = theme.label(size=13, wrap=True)
        self.answer = QLineEdit(placeholderText="Your answer")
        self.answer.setAccessibleName("Your answer")
        self.answer.editingFinished.connect(self._keep)
        self.answer.returnPressed.connect(self.check)
        self.feedback = theme.label(size=13, wrap=True)
        self.buttons = {text: QPushButton(text) for text in ("Check", "Hint", "Show me", "Back", "Next")}
        for button, action in zip(
            self.buttons.values(), (self.check, self._hint, self._solve, self._back, self._next), strict=True
        ):
            button.clicked.connect(action)
            button.setMinimumWidth(40)
        content = QWidget()
        words = self.participant, self.count, self.heading, self.text, self.answer, self.feedback
        layouts.column(*words, None, on=content, margins=(0, 0, 2, 0))
        self._scroll = layouts.scrolling(content)
        check, hint, show, back, forward = self.buttons.values()
        layouts.column((self._scroll, 1), layouts.row(check, hint, show), layouts.row(back, forward), on=self)
        self._workspace.changed.connect(self._follow_project)
        self._workspace.changed.connect(self._check_when_ready)
        self._describe()

    @property
    def index(self) -> int:
        return self.exercise.step - 1

    @property
    def step(self) -> Step:
        return self.exercise.steps[self.index]

    def _follow_project(self) -> None:
        project = self._workspace.project
        if project.exercise is self._stored or not project.exercise:
            return
        try:
            progress = ExerciseProgress.of(project)
        except InputError:  # another project has been opened, and this guide is about to go
            return
        assert progress is not None
        self._stored, before, self.exercise = project.exercise, self.exercise, progress
        if progress.participant != before.participant:
            self.participant.setText(progress.participant)
        if progress.step != before.step:
            self._describe()

    def _keep(self, **outcome: bool) -> None:
        """Writes the name and the answer into the project."""
        if self._workspace.project.exercise.get("steps") != self._stored.get("steps"):
            return  # the focus left a field because another project was opened
        self._follow_project()
        progress = self.exercise.model_copy(update={"participant": self.participant.text().strip()}, deep=True)
        if progress.attempts:
            typed = {"answer": self.answer.text().strip()}
            progress.attempts[self.index] = progress.attempt.model_copy(update=typed | outcome)
        if progress != self.exercise:
            self._workspace.change(progress.store)
            self._follow_project()

    def _describe(self) -> None:
        self.solved = self._checking = False
        self.count.setText(f"{self._workspace.project.title}\nStep {self.index + 1} of {len(self.exercise.steps)}")
        self.heading.setText(self.step.title)
        self.text.setText(_unbroken(self.step.text))
        self.answer.setText(self.exercise.attempt.answer)
        self.answer.setVisible(self.step.answer is not None)
        self._say("You have solved this step." * self.exercise.attempt.solved, "good")
        self.buttons["Hint"].setEnabled(bool(self.step.hint))
        self.buttons["Show me"].setEnabled(bool(self.step.solution))
        self.buttons["Back"].setEnabled(self.index > 0)
        self.buttons["Next"].setEnabled(self.index + 1 < len(self.exercise.steps))

    def go_to(self, index: int) -> None:
        self._keep()
        try:
            self._workspace.change(lambda project: go_to_step(project, index + 1))
        except InputError as error:
            self._say(f"{error} {_MEND}", "bad")
            return
        self._follow_project()
        self.show_step()

    def show_step(self) -> None:
        if self._set({}):
            self._dock_area.show_study(self.step.study).pages.turn_to(self.step.page)

    def _back(self) -> None:
        self.go_to(self.index - 1)

    def _next(self) -> None:
        self.go_to(self.index + 1)

    def _set(self, tables: Mapping[str, Mapping[str, Any]]) -> bool:
        gesture = object()
        try:
            for name, values in tables.items():
                self._workspace.project.edit(name, values, gesture)
            self._workspace.project.kind(self.step.study)
        except InputError as error:  # the user may have renamed or deleted a study
            self._say(f"{error} {_MEND}", "bad")
            return False
        finally:
            self._workspace.session.refresh()
        self._workspace.session.request(self.step.study)
        return True

    def _say(self, text: str, colour: str) -> None:
        self.feedback.setText(_unbroken(text))
        theme.tint(self.feedback, colour)
        self._scroll.ensureWidgetVisible(self.feedback)

    def _hint(self) -> None:
        self._say(self.step.hint.strip(), "accent")

    def _solve(self) -> None:
        if self._set(self.step.solution):
            self._keep(shown=True)
            self.check()

    def _needed(self) -> list[str]:
        return [links.split_link({"link": value}, self._workspace.project.studies)[0] for value in self.step.values()]

    def check(self) -> None:
        try:
            for name in self._needed():
                self._workspace.session.request(name)
        except InputError as error:
            self._say(str(error), "bad")
            return
        self._checking = True
        self._say("Waiting for the result…", "muted")
        self._check_when_ready()

    def _check_when_ready(self) -> None:
        if not self._checking:
            return
        session = self._workspace.session
        try:
            statuses = {name: session.states[name].status for name in self._needed()}
        except InputError:
            self._checking = False
            return
        if {"running", "waiting"} & set(statuses.values()):
            return
        self._checking = False
        missing = [f"'{name}' has no result; see its panel." for name, status in statuses.items() if status != "done"]
        missing = missing or shortfalls(self.step, self.answer.text(), session.outcomes())
        self.solved = not missing
        self._keep(solved=self.solved or self.exercise.attempt.solved)
        if missing:
            self._say("Not yet. " + " ".join(dict.fromkeys(missing)), "bad")
        else:
            last = "\n\nThat was the last step." * (self.index + 1 == len(self.exercise.steps))
            self._say(f"Right. {self.step.explanation.strip()}{last}", "good")
