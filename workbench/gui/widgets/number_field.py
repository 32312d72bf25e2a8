"""The editor of a number: its text, its slider and its link."""

import math
from functools import partial
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QMenu, QSlider

from workbench.errors import InputError
from workbench.formats import typed
from workbench.gui import theme
from workbench.gui.widgets import plain_text
from workbench.gui.widgets.fields import Field, guard_wheel, small_button, write
from workbench.studies.core.declared import Number, Sweep
from workbench.studies.linking.links import is_link

_SLIDER_STEPS = 400


def rounded(value: float, declared: Number) -> float:
    """A dragged value, within its range and with no more digits than a pixel can mean."""
    low, high = declared.slider or (declared.low, declared.high)
    size = (abs(value) or high) / 100 if declared.log else (high - low) / _SLIDER_STEPS
    value = round(value, -math.floor(math.log10(size))) if size > 0 else value
    return min(max(round(value) if declared.whole else value, declared.low), declared.high)


class NumberField(Field):
    declared: Number

    def _build(self) -> None:
        declared, px = self.declared, theme.current().px
        self.label.setText(f"{declared.label} ({declared.unit})" if declared.unit else declared.label)
        self.edit = self._line_edit(self._read)
        self.edit.setPlaceholderText("not set" if declared.optional else "")
        self.link_button = small_button("←", f"Link {declared.label} to another study", self._offer_links)
        self.link_button.setFixedWidth(px(18))
        self._heading = theme.label(self.label.text(), wrap=True)  # stands in for the label above a wide editor
        self._column.addWidget(self._heading)
        self._row(self.label, self.edit, self.link_button)
        self._widen(False)
        self.source = theme.label(size=11, colour="accent", wrap=True)
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setAccessibleName(f"{declared.label} slider")
        self._low, self._high = declared.slider or (declared.low, declared.high)
        self._log = declared.log and self._low > 0
        self._steps = (
            int(min(self._high - self._low, _SLIDER_STEPS)) if declared.whole and not self._log else _SLIDER_STEPS
        )
        self.slider.setRange(0, max(self._steps, 1))
        self.slider.setSingleStep(max(self._steps // 100, 1))
        self.slider.setPageStep(max(self._steps // 10, 1))
        guard_wheel(self.slider)
        self.slider.valueChanged.connect(self._slid)
        self.slider.sliderReleased.connect(self._wiring.around.end_drag)
        self._column.addWidget(self.slider)
        self._column.addWidget(self.source)

    def _widen(self, wide: bool) -> None:
        self.label.setVisible(not wide)
        self._heading.setVisible(wide)
        self.edit.setMaximumWidth(theme.current().px(1000 if wide else 72))
        self.edit.setMinimumWidth(theme.current().px(72))

    def _read(self, text: str) -> Any:
        try:
            value = (typed.parse_sweep if isinstance(self.declared, Sweep) else typed.parse_number)(
                text, self.declared.unit
            )
        except InputError as error:
            raise InputError(f"{error.problem} Allowed: {self.declared.allowed()}.") from error
        checked = self.declared.check(value)
        return value if isinstance(checked, tuple) else checked

    def _slid(self, position: int) -> None:
        share = position / self.slider.maximum()
        value = (
            self._low * (self._high / self._low) ** share if self._log else self._low + share * (self._high - self._low)
        )
        value = rounded(value, self.declared)
        write(self.edit, typed.number_text(value))
        self.submit(lambda: self.declared.check(value), self.slider.isSliderDown())

    def _display(self, raw: Any, value: Any) -> None:
        linked, single = is_link(raw), isinstance(value, int | float) and not isinstance(value, bool)
        several = (
            isinstance(value, list | tuple) and all(isinstance(item, int | float) for item in value) and bool(value)
        )
        if self.slider.isSliderDown():
            return
        if single:
            write(self.edit, typed.number_text(value, 5 if linked or raw is None else 10))
        else:
            write(self.edit, typed.sweep_text(value) if several else "" if value is None or linked else str(value))
        self._widen(several)
        self.edit.setEnabled(not linked)
        self.source.setText(f"← {raw['link']}" if linked else "")
        self.source.setVisible(linked)
        # A range as wide as that of a trade study's values is no scale for a slider.
        usable = self._log or self._high - self._low < 1e12
        self.slider.setVisible(usable and not linked and not several)
        if single and math.isfinite(value) and self._high > self._low:
            value = min(max(value, self._low), self._high)
            span = math.log(self._high / self._low) if self._log else self._high - self._low
            position = (math.log(value / self._low) if self._log else value - self._low) / span * self.slider.maximum()
            # A step by keyboard that rounding has undone is kept, or the slider could never leave that value.
            if (
                not self.slider.hasFocus()
                or abs(position - self.slider.value()) > 3 * self.slider.singleStep()
                or self._steps < 100
            ):
                with QSignalBlocker(self.slider):
                    self.slider.setValue(round(position))

    def link_menu(self) -> QMenu:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        raw, value = self._shown or (None, None)
        for study, targets in self._wiring.around.link_targets(self.declared).items():
            submenu = menu.addMenu(plain_text.caption(study))
            for key, description in targets.items():
                submenu.addAction(plain_text.caption(description), partial(self._set, {"link": f"{study}.{key}"}))
        if menu.isEmpty():
            menu.addAction("No other study has a number in this unit").setEnabled(False)
        menu.addSeparator()
        if is_link(raw):
            menu.addAction("Unlink and keep the value", partial(self._set, None if is_link(value) else value))
        elif raw is None and isinstance(value, int | float):
            menu.addAction("Set this value here", partial(self._set, value))
        menu.addAction("Reset to the default", partial(self._set, None))
        return menu

    def _set(self, value: Any) -> None:
        self.submit(lambda: value)

    def _offer_links(self) -> None:
        self.link_menu().popup(self.link_button.mapToGlobal(self.link_button.rect().bottomLeft()))
