"""The tabs of a panel, with the controls and the figures of the one in sight."""

from functools import partial
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QComboBox, QLabel, QPushButton, QSlider, QTabBar, QWidget

from workbench.formats.table import Table
from workbench.gui import comparison, theme
from workbench.gui.figures import TableFigure
from workbench.gui.shell.panel_controller import PanelController
from workbench.gui.view import Button, Control, Page, Picker, ReadOnlyController, Slider, View, pages_of, view_module
from workbench.gui.widgets import fields, layouts, plain_text
from workbench.gui.widgets.figure_layout import FigureLayout
from workbench.studies.linking.linked_numbers import Outcome


def _values_page(outcome: Outcome, baseline: Outcome | None) -> Page:
    def draw() -> comparison.Rows:
        if baseline is not None:
            return [[TableFigure("What changed since the baseline", comparison.changes(outcome, baseline))]]
        rows = comparison.result_rows(outcome)
        return [[TableFigure("All results", Table(["Quantity", "Value", "Unit", "Key"], rows))]]

    return Page("Values" if baseline is None else "Changes", draw)


class Pages(QWidget):
    redrawn = Signal()  # for another page or choice, not for a new result

    def __init__(self, controller: PanelController) -> None:
        super().__init__()
        self._controller = controller
        view_module(controller.state.kind)  # imported now, before its job competes for the interpreter
        self.memory: dict[str, Any] = {}
        self.title = ""  # of the page that the user chose, which a partial result may not have yet
        self._outcome: Outcome | None = None
        self._baseline: Outcome | None = None
        self._controls: list[Control] = []
        self.control_widgets: list[QWidget] = []
        self._captions: dict[str, QLabel] = {}  # beside the sliders
        self.tabs = QTabBar(expanding=False, drawBase=False, documentMode=True)
        self.tabs.setAccessibleName("Pages")
        self.tabs.currentChanged.connect(self._turned)
        self.figure_layout = FigureLayout()
        self.figure_layout.drag_finished.connect(controller.end_drag)
        controller.redraw_wanted.connect(self.redraw)
        self._strip = QWidget()
        self._strip.hide()
        self._strip.setMinimumWidth(1)
        self._row = layouts.row(on=self._strip, margins=(2, 3, 0, 3))
        self._column = layouts.column(
            self.tabs, self._strip, (self.figure_layout, 1), on=self, margins=(0, 0, 0, 0), spacing=0
        )

    def show_outcome(self, outcome: Outcome | None, baseline: Outcome | None) -> None:
        self._outcome, self._baseline = outcome, baseline
        self._draw(gradually=outcome is not None and not self._controller.state.kind.quick(outcome.inputs))

    def turn_to(self, title: str) -> None:
        self.title = title
        self.redraw()

    def _turned(self, index: int) -> None:
        self.turn_to(self.tabs.tabData(index))

    def redraw(self) -> None:
        self._draw()
        self.redrawn.emit()

    def _draw(self, gradually: bool = False) -> None:
        if self._outcome is None or self._controller.name not in self._controller.workspace.session.states:
            return
        view = View(self._controller.name, self._outcome.inputs, self._outcome.result, self._controller, self.memory)
        try:
            self.figure_layout.show_figures(self._figures(view, self._outcome), self._controller.dragging, gradually)
        except Exception as error:
            self.figure_layout.show_failure(error)
        self._show_controls(view.controls)

    def _figures(self, view: View[Any, Any], outcome: Outcome) -> comparison.Rows:
        kind = self._controller.state.kind
        pages = [*pages_of(kind, view), _values_page(outcome, self._baseline)]
        titles = [page.title for page in pages]
        index = titles.index(self.title) if self.title in titles else -1 if self.title in ("Values", "Changes") else 0
        self._show_tabs(titles, index % len(titles))
        rows = pages[index].draw()
        if self._baseline is not None:
            earlier = View(
                view.name, self._baseline.inputs, self._baseline.result, ReadOnlyController(), dict(self.memory)
            )
            for page in pages_of(kind, earlier):
                if page.title == titles[index]:
                    return comparison.overlaid(rows, page.draw())
        return rows

    def _show_tabs(self, titles: list[str], index: int) -> None:
        with QSignalBlocker(self.tabs):
            if titles != [self.tabs.tabData(tab) for tab in range(self.tabs.count())]:
                while self.tabs.count():
                    self.tabs.removeTab(0)
                for title in titles:
                    self.tabs.setTabData(self.tabs.addTab(plain_text.caption(title)), title)
            self.tabs.setCurrentIndex(index)
        theme.mark_current_tab(self.tabs)

    def _show_controls(self, controls: list[Control]) -> None:
        before, self._controls = self._controls, controls
        if [(type(each), each.label) for each in controls] != [(type(each), each.label) for each in before]:
            self._rebuild_controls()
        for control, widget in zip(controls, self.control_widgets, strict=True):
            if isinstance(control, Picker) and isinstance(widget, QComboBox):
                fields.fill_combo(widget, control.options, control.value)
            elif isinstance(control, Slider) and isinstance(widget, QSlider):
                widget.blockSignals(True)
                widget.setRange(0, len(control.captions) - 1)
                widget.setValue(control.position)
                widget.blockSignals(False)
                caption = self._captions[control.key]
                caption.setText(control.captions[control.position])
                caption.setFixedWidth(max(map(caption.fontMetrics().horizontalAdvance, control.captions)) + 8)

    def _rebuild_controls(self) -> None:
        while (item := self._row.takeAt(0)) is not None:
            if (old := item.widget()) is not None:
                old.hide()
                old.deleteLater()
        self.control_widgets = []
        for index, control in enumerate(self._controls):
            widget: QComboBox | QPushButton | QSlider
            if isinstance(control, Picker):
                widget = fields.combo_box(control.label)
                widget.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
                widget.setMinimumWidth(60)
                widget.activated.connect(partial(self._used, index))
                self._row.addWidget(theme.label(control.label))
            elif isinstance(control, Slider):
                widget = QSlider(Qt.Orientation.Horizontal)
                widget.setAccessibleName(control.label)
                widget.setMinimumWidth(theme.current().px(110))
                widget.valueChanged.connect(partial(self._used, index))
                self._row.addWidget(theme.label(control.label))
            else:
                widget = QPushButton(plain_text.caption(control.label))
                widget.clicked.connect(partial(self._used, index))
            self._row.addWidget(widget)
            self.control_widgets.append(widget)
            if isinstance(control, Slider):
                self._captions[control.key] = theme.label("")
                self._row.addWidget(self._captions[control.key])
        self._row.addStretch()
        self._strip.setVisible(bool(self._controls))

    def _used(self, index: int, _signalled: Any = None) -> None:
        control, widget = self._controls[index], self.control_widgets[index]
        if isinstance(control, Button):
            control.on_press()
        elif isinstance(control, Slider) and isinstance(widget, QSlider):
            self.memory[control.key] = None if widget.value() == widget.maximum() else control.captions[widget.value()]
            self.redraw()
        elif isinstance(widget, QComboBox):
            self.memory[control.key] = widget.currentData()
            self.redraw()
