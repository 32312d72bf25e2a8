"""What the eye gets: contrast after a change of theme, and sizes for a projector."""

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QRect
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QAbstractButton, QCheckBox, QComboBox, QLabel, QLineEdit, QListWidget, QTabBar, QWidget

from workbench.formats.bundled import resource
from workbench.gui.shell.start_page import QUESTIONS
from workbench.gui.widgets.answer import Figures
from workbench.project.document import Project

STUDIES = {
    "budget": {"kind": "mission"},
    "spray": {"kind": "electrospray"},
    "sat": {"kind": "spacecraft", "thruster": "spray", "array_power_W": 60},
    "climb": {"kind": "transfer-estimate", "spacecraft": "sat"},
}


def contrast(window, picture, widget):
    """WCAG's ratio between the commonest colour in a widget, which is its ground, and the one furthest from that."""
    area = QRect(widget.mapTo(window, QPoint()), widget.size())
    image = picture.copy(area).convertToFormat(QImage.Format.Format_RGBA8888)
    colours = np.frombuffer(image.constBits(), np.uint8).reshape(-1, 4)[:, :3] / 255
    light = np.where(colours > 0.04045, ((colours + 0.055) / 1.055) ** 2.4, colours / 12.92) @ [0.2126, 0.7152, 0.0722]
    ground = np.median(light) + 0.05
    return max((light.max() + 0.05) / ground, ground / (light.min() + 0.05))


def faint_widgets(window):
    picture, found = window.grab().toImage(), {}
    for widget in window.findChildren(QWidget):
        says = isinstance(widget, QLabel | QLineEdit | QAbstractButton) and widget.text()
        whole = widget.isEnabled() and widget.visibleRegion().boundingRect() == widget.rect()
        if whole and (says or isinstance(widget, QCheckBox | Figures | QTabBar)) and not widget.rect().isEmpty():
            found[f"{type(widget).__name__} {says}"] = contrast(window, picture, widget)
    assert len(found) > 10
    return {name: ratio for name, ratio in found.items() if ratio < (1.5 if "QCheckBox" in name else 3)}


def test_all_is_legible_after_each_switch_of_theme(open_window):
    app = open_window(**STUDIES, orbit={"kind": "orbit", "days": 0.01, "degree": 0})
    for name in ("budget", "orbit"):
        app.result(name)
    for _ in range(2):
        app.window.dark.trigger()
        app.result("budget")
        assert faint_widgets(app.window) == {}
        unticked = app.panel("orbit").form.field("radiation_pressure").box
        app.result("orbit")
        app.panel("orbit").inputs_area.ensureWidgetVisible(unticked)
        app.settle()
        assert not unticked.visibleRegion().isEmpty() and faint_widgets(app.window) == {}
        app.window.dock_area.show_start()
        app.settle()
        assert faint_widgets(app.window) == {}


def test_presentation_mode_enlarges_everything_and_keeps_four_plots_legible(open_window):
    app = open_window(**STUDIES)
    app.result("budget")
    app.window.presenting.trigger()
    app.result("budget")
    kinds = (QLineEdit, QComboBox, QTabBar, QListWidget, QAbstractButton)
    sizes = {each.font().pixelSize() for kind in kinds for each in app.window.findChildren(kind) if each.isVisible()}
    assert min(sizes) >= 15
    app.window.dock_area.overview()
    app.until(lambda: len(app.window.dock_area.in_sight()) == 4)
    app.settle()
    for dock in app.window.dock_area.in_sight():
        assert dock.panel.pages.figure_layout.cards[0].height() > 170, dock.name
    assert (app.window.width(), app.window.height()) == (1366, 768)


def test_many_tabs_keep_their_names(open_window):
    app = open_window(**{f"thruster number {number}": {"kind": "ecr"} for number in range(24)})
    app.settle()
    bar = max(app.window.dock_area.findChildren(QTabBar), key=QTabBar.count)
    assert bar.tabRect(5).width() > bar.fontMetrics().horizontalAdvance(bar.tabText(5))
    assert app.window.width() == 1366


def test_a_tab_that_is_not_chosen_shows_its_underscore(open_window):
    app = open_window(first={"kind": "ecr"}, second={"kind": "ecr"})
    app.settle()
    bar = next(bar for bar in app.window.dock_area.findChildren(QTabBar) if bar.tabText(0) == "Start")
    other = next(index for index in range(bar.count()) if index != bar.currentIndex())

    def darkest(name):
        bar.setTabText(other, name)
        picture = bar.grab(bar.tabRect(other).adjusted(4, 4, -4, -2)).toImage()
        return min(
            picture.pixelColor(x, y).lightness() for x in range(picture.width()) for y in range(picture.height())
        )

    assert darkest("____") < darkest("    ") - 50


@pytest.mark.parametrize("file", QUESTIONS)
def test_each_question_is_a_linked_project_on_a_spacecraft(file):
    project = Project.open(resource("examples", file))
    assert any(project.users_of(name) for name, table in project.studies.items() if table["kind"] == "spacecraft")


def test_a_question_opens_its_project(open_window):
    app = open_window()
    app.window.dock_area.start.widget().questions["Stay in low orbit"].click()
    assert (app.project.title, app.project.path, app.result("budget").status) == ("Stay in low orbit", None, "good")
