"""The middle of the window, where the panels dock, and the ways to lay them out."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QDockWidget, QMainWindow, QProxyStyle, QStyle, QStyleOption, QTabBar, QTabWidget, QWidget

from workbench.gui import theme
from workbench.gui.shell.panel import Panel
from workbench.gui.shell.workspace import Workspace
from workbench.gui.widgets import plain_text

_AREA = Qt.DockWidgetArea.TopDockWidgetArea


class StudyDock(QDockWidget):
    """Builds its panel when it first comes into sight."""

    def __init__(self, dock_area: "DockArea", name: str) -> None:
        super().__init__(dock_area)
        self._dock_area = dock_area
        self.kind_name = dock_area.workspace.project.studies[name]["kind"]
        self.panel: Panel | None = None
        self.in_sight = False
        self.rename(name)
        self.visibilityChanged.connect(self._sighted)

    def rename(self, name: str) -> None:
        self.name = name
        self.setObjectName(f"study:{name}")
        self.setWindowTitle(plain_text.caption(name))
        self.setAccessibleName(f"{name}, {self.kind_name}")
        if self.panel is not None:
            self.panel.controller.name = name

    def _sighted(self, visible: bool) -> None:
        self.in_sight = visible
        self._dock_area.sighted.emit()

    def build(self) -> Panel:
        if self.panel is None:
            self.panel = Panel(self._dock_area.workspace, self.name)
            self.panel.help_wanted.connect(self._dock_area.help_wanted)
            self.setWidget(self.panel)
            self.panel.show()
        return self.panel

    def clear(self) -> None:
        if self.panel is not None:
            self.panel.retire()
            self.panel = None


class _LevelTabs(QProxyStyle):
    """Fusion lowers the name on a tab that is not chosen, which cuts off its underscores."""

    def __init__(self, bar: QTabBar) -> None:
        super().__init__("Fusion")
        self.setParent(bar)

    def pixelMetric(
        self, metric: QStyle.PixelMetric, option: QStyleOption | None = None, widget: QWidget | None = None
    ) -> int:
        is_shift = metric == QStyle.PixelMetric.PM_TabBarTabShiftVertical
        return 0 if is_shift else super().pixelMetric(metric, option, widget)


class DockArea(QMainWindow):
    help_wanted = Signal(str)
    sighted = Signal()
    shown = Signal(str)

    def __init__(self, workspace: Workspace, start_page: QWidget) -> None:
        super().__init__()
        self.setWindowFlags(Qt.WindowType.Widget)
        self.setDockNestingEnabled(True)
        self.setAnimated(False)
        self.setDocumentMode(True)
        self.setTabPosition(Qt.DockWidgetArea.AllDockWidgetAreas, QTabWidget.TabPosition.North)
        self.workspace = workspace
        self.docks: dict[str, StudyDock] = {}
        self.start = QDockWidget("Start", self)
        self.start.setObjectName("start")
        self.start.setWidget(start_page)
        self.addDockWidget(_AREA, self.start)
        # Queued, since docks come into sight for a moment while they are being arranged.
        self.sighted.connect(self._fill, Qt.ConnectionType.QueuedConnection)
        self.tabifiedDockWidgetActivated.connect(self._activated)
        workspace.in_sight = lambda: [dock.name for dock in self.in_sight()]
        workspace.changed.connect(self.sync)
        workspace.replaced.connect(self.restart)
        workspace.study_wanted.connect(self.show_study)
        self.restart()

    def _activated(self, dock: QDockWidget) -> None:
        if isinstance(dock, StudyDock):
            self.shown.emit(dock.name)

    def in_sight(self) -> list[StudyDock]:
        return [
            dock
            for dock in self.docks.values()
            if dock.in_sight and dock.isVisible() and not dock.visibleRegion().isEmpty()
        ]

    @property
    def settled(self) -> bool:
        return all(dock.panel is not None and dock.panel.settled for dock in self.in_sight())

    def _fill(self) -> None:
        self.sync()
        for dock in self.in_sight():
            dock.build().sync()
        self._tidy_tabs()

    def survey(self) -> None:
        """Catch up on what a start puts off for the sake of the first result."""
        self.workspace.session.survey()

    def _tidy_tabs(self) -> None:
        """Many tabs scroll, and keep their names. The style alone hardly tells the chosen one from the others."""
        for bar in self.findChildren(QTabBar, options=Qt.FindChildOption.FindDirectChildrenOnly):
            bar.setElideMode(Qt.TextElideMode.ElideNone)
            bar.setUsesScrollButtons(True)
            if bar.findChild(_LevelTabs) is None:
                bar.setStyle(_LevelTabs(bar))
            theme.mark_current_tab(bar)

    def _drop(self, name: str) -> None:
        dock = self.docks.pop(name)
        dock.clear()
        self.removeDockWidget(dock)
        dock.setObjectName("")
        dock.deleteLater()

    def restart(self) -> None:
        for name in list(self.docks):
            self._drop(name)
        self.sync()
        self.reset_layout()

    def sync(self) -> None:
        tables = self.workspace.project.studies
        stale = [name for name, dock in self.docks.items() if tables.get(name, {}).get("kind") != dock.kind_name]
        anchor = next((dock for dock in self.in_sight() if not dock.isFloating()), self.start)
        added = {name: StudyDock(self, name) for name in tables if name not in self.docks or name in stale}
        for dock in added.values():
            self.addDockWidget(_AREA, dock)
            self.tabifyDockWidget(anchor, dock)
        for name in stale:
            self._drop(name)
        self.docks.update(added)

    def rename(self, old: str, new: str) -> None:
        self.workspace.session.rename(old, new)
        self.docks = {new if name == old else name: dock for name, dock in self.docks.items()}
        self.docks[new].rename(new)

    def show_study(self, name: str) -> Panel:
        self.sync()
        self._bring_up(self.docks[name])
        self.shown.emit(name)
        return self.docks[name].build()

    def show_start(self) -> None:
        self._bring_up(self.start)

    def _bring_up(self, dock: QDockWidget) -> None:
        dock.show()
        if (layout := self.layout()) is not None:
            layout.activate()  # a tab that is not laid out yet cannot be raised
        dock.raise_()

    def rebuild_panels(self) -> None:
        """After a change of theme. Each panel keeps its page and what was picked on it."""
        for dock in self.docks.values():
            if (old := dock.panel) is not None:
                dock.clear()
                pages = dock.build().pages
                pages.memory, pages.title = old.pages.memory, old.pages.title
                pages.redraw()
        self.sighted.emit()

    def _lay_out(self, leaders: list[QDockWidget]) -> None:
        """One to four groups of tabs; the other docks join the first."""
        rest = [
            dock
            for dock in (self.start, *(self.docks[name] for name in self.workspace.project.studies))
            if dock not in leaders
        ]
        for dock in (*leaders, *rest):
            if dock.isFloating():
                dock.setFloating(False)
            self.removeDockWidget(dock)
        self.addDockWidget(_AREA, leaders[0])
        splits = ((0, Qt.Orientation.Horizontal), (0, Qt.Orientation.Vertical), (1, Qt.Orientation.Vertical))
        for dock, (beside, direction) in zip(leaders[1:], splits, strict=False):
            self.splitDockWidget(leaders[beside], dock, direction)
        for dock in rest:
            self.addDockWidget(_AREA, dock)
            self.tabifyDockWidget(leaders[0], dock)
        for dock in (*leaders, *rest):
            dock.setVisible(dock is not self.start or dock in leaders)
        self._bring_up(leaders[0])
        self.resizeDocks(leaders, [self.width() // 2] * len(leaders), Qt.Orientation.Horizontal)
        self.resizeDocks(leaders, [self.height() // 2] * len(leaders), Qt.Orientation.Vertical)

    def reset_layout(self) -> None:
        self._lay_out([self.start])
        if self.docks:
            self.show_study(next(iter(self.workspace.project.studies)))

    def overview(self) -> None:
        """Four panels at once, of different families as far as the project has them."""
        docks = [self.docks[name] for name in self.workspace.project.studies]
        families = [self.workspace.project.kind(dock.name).family for dock in docks]
        firsts = [docks[families.index(family)] for family in dict.fromkeys(families)]
        chosen = [*firsts, *(dock for dock in docks if dock not in firsts)][:4]
        self._lay_out([dock for dock in docks if dock in chosen] or [self.start])
