"""The list of the project's studies with their states, and the commands that add, copy, rename and delete them."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import get_args

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QFont, QKeySequence
from PySide6.QtWidgets import QInputDialog, QMenu, QPushButton, QTreeWidget, QTreeWidgetItem, QWidget

from workbench.errors import InputError
from workbench.gui import theme
from workbench.gui.shell.dock_area import DockArea
from workbench.gui.widgets import layouts, plain_text
from workbench.jobs.session import State
from workbench.studies.core import kind_named, kind_names
from workbench.studies.core.kinds import Family
from workbench.studies.core.status import SIGNS

_NAME = Qt.ItemDataRole.UserRole
_SIGNS: dict[str, tuple[str, str]] = {  # a sign as well as a colour, for readers who cannot tell the colours apart
    **{status: (sign, status) for status, sign in SIGNS.items()},
    "running": ("…", "accent"),
    "waiting": ("…", "accent"),
    "outdated": ("○", "muted"),
    "cancelled": ("○", "muted"),
    "failed": ("!", "bad"),
}


def fill_add_menu(menu: QMenu, dock_area: DockArea) -> None:
    """Filled when first opened, since that imports every kind."""
    if menu.isEmpty():
        kinds = [kind_named(name) for name in kind_names()]
        menu.setToolTipsVisible(True)
        for family in get_args(Family):
            menu.addSection(family)
            for kind in (kind for kind in kinds if kind.family == family):
                action = menu.addAction(plain_text.caption(kind.title), partial(dock_area.workspace.add_study, kind))
                action.setToolTip(plain_text.tooltip(kind.summary))


class ProjectTree(QWidget):
    def __init__(self, dock_area: DockArea) -> None:
        super().__init__()
        self._dock_area, self._workspace = dock_area, dock_area.workspace
        self.items: dict[str, QTreeWidgetItem] = {}
        self._outline: list[tuple[str, str]] = []
        self.tree = QTreeWidget()
        self.tree.setHeaderHidden(True)
        self.tree.setRootIsDecorated(False)
        self.tree.setItemsExpandable(False)
        self.tree.setIndentation(8)
        self.tree.setAccessibleName("Studies of the project")
        self.tree.setFrameShape(QTreeWidget.Shape.NoFrame)
        self.tree.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.tree.customContextMenuRequested.connect(self._pop_up)
        self.tree.itemClicked.connect(self._open)
        self.tree.itemActivated.connect(self._open)
        add = QPushButton("Add a study")
        add.setMenu(add_menu := QMenu(add))
        add_menu.aboutToShow.connect(partial(fill_add_menu, add_menu, dock_area))
        layouts.column(self.tree, add, on=self, margins=(4, 0, 0, 4))
        self.menu = self._commands()
        self._workspace.changed.connect(self.sync)
        dock_area.shown.connect(self._select)

    def _commands(self) -> QMenu:
        menu = QMenu("&Study", self)
        add_menu = menu.addMenu("&Add")
        add_menu.aboutToShow.connect(partial(fill_add_menu, add_menu, self._dock_area))
        for text, keys, command in (
            ("D&uplicate", "Ctrl+D", self.duplicate),
            ("&Rename…", "F2", self._ask_name),
            ("&Delete", "Ctrl+Del", self.delete),
            ("&Compute", "F5", lambda name: self._workspace.session.request(name, again=True)),
        ):
            menu.addAction(text, partial(self._on_current, command)).setShortcut(QKeySequence(keys))
        return menu

    @property
    def current(self) -> str:
        """The selected study, or else the first in sight."""
        item = self.tree.currentItem()
        names = [item.data(0, _NAME) if item else "", *(dock.name for dock in self._dock_area.in_sight())]
        return next((name for name in names if name in self._workspace.project.studies), "")

    def _on_current(self, command: Callable[[str], None]) -> None:
        if self.current:
            try:
                command(self.current)
            except InputError as error:
                plain_text.ask(self, "Not changed", str(error))

    def duplicate(self, name: str) -> None:
        self._workspace.put_study(name, self._workspace.project.studies[name])

    def delete(self, name: str) -> None:
        self._workspace.change(lambda project: project.remove(name))

    def _ask_name(self, name: str) -> None:
        new, accepted = QInputDialog.getText(self, "Rename the study", "New name:", text=name)
        if accepted:
            self._dock_area.rename(name, new.strip())
            self._select(new.strip())

    def _pop_up(self, place: QPoint) -> None:
        self.menu.popup(self.tree.viewport().mapToGlobal(place))

    def _open(self, item: QTreeWidgetItem) -> None:
        if item.data(0, _NAME) in self._workspace.project.studies:
            self._dock_area.show_study(item.data(0, _NAME))

    def _select(self, name: str) -> None:
        self.sync()
        if name in self.items:
            self.tree.setCurrentItem(self.items[name])

    def sync(self) -> None:
        states = self._workspace.session.states if self._workspace.session.surveyed else {}
        if (outline := [(name, state.kind_name) for name, state in states.items()]) != self._outline:
            self._outline = outline
            self._rebuild(states)
        for name, item in self.items.items():
            state = states[name]
            result = state.shown.result if state.shown and state.status == "done" else None
            status = result.status if result else state.status
            sign, colour = _SIGNS[status]
            sources = ", ".join(self._workspace.project.graph.sources(name))
            lines = f"{state.kind.title}: {status}", result.verdict if result else "", sources and f"Follows {sources}"
            item.setText(0, f"{sign} {name}")
            item.setForeground(0, theme.current().colour(colour))
            item.setToolTip(0, plain_text.tooltip(*lines))
            item.setData(0, Qt.ItemDataRole.AccessibleTextRole, f"{name}, {state.kind.title}, {status}")

    def _rebuild(self, states: Mapping[str, State]) -> None:
        current = self.current
        self.tree.clear()
        self.items, families = {}, {}
        for name, state in states.items():
            if state.kind.family not in families:
                heading = families[state.kind.family] = QTreeWidgetItem(self.tree, [state.kind.family])
                heading.setFlags(Qt.ItemFlag.ItemIsEnabled)
                font = QFont()  # only its weight is set, so its size follows the theme
                font.setBold(True)
                heading.setFont(0, font)
            self.items[name] = QTreeWidgetItem(families[state.kind.family])
            self.items[name].setData(0, _NAME, name)
        self.tree.expandAll()
        if current in self.items:
            self.tree.setCurrentItem(self.items[current])
