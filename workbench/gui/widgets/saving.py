"""Saves figures and tables to files and to the clipboard."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Protocol

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QRect, QSize, QSizeF
from PySide6.QtGui import QImage, QPainter
from PySide6.QtWidgets import QApplication, QFileDialog, QMenu, QWidget

from workbench.formats.files import write_atomically
from workbench.formats.table import Table
from workbench.gui.widgets import plain_text
from workbench.jobs.export import file_stem

_SCREEN_DPI = 96


class Picture(Protocol):
    def size(self) -> QSize: ...

    def paint_to(self, painter: QPainter) -> None: ...


def as_image(picture: Picture, scale: float = 2.0) -> QImage:
    image = QImage(picture.size() * scale, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(scale)
    with QPainter(image) as painter:
        picture.paint_to(painter)
    return image


def open_buffer() -> QBuffer:
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    return buffer


def png_bytes(image: QImage) -> bytes:
    buffer = open_buffer()
    image.save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())


def picture_bytes(picture: Picture, suffix: str) -> bytes:
    """PNG, SVG or PDF. pyqtgraph's own SVG exporter fails with this PySide6, so Qt's devices are painted on."""
    from PySide6.QtGui import QPageSize, QPdfWriter  # not at the start, as PySide builds each class that is imported
    from PySide6.QtSvg import QSvgGenerator

    if suffix == ".png":
        return png_bytes(as_image(picture))
    buffer = open_buffer()
    device: QSvgGenerator | QPdfWriter
    if suffix == ".svg":
        device = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)  # 1.1 has clipping
        device.setOutputDevice(buffer)
        device.setSize(picture.size())
        device.setViewBox(QRect(0, 0, picture.size().width(), picture.size().height()))
    else:
        device = QPdfWriter(buffer)
        device.setPageSize(
            QPageSize(
                QSizeF(picture.size()) / _SCREEN_DPI, QPageSize.Unit.Inch, "", QPageSize.SizeMatchPolicy.ExactMatch
            )
        )
        device.setPageMargins(QMarginsF())
    device.setResolution(_SCREEN_DPI)
    with QPainter(device) as painter:
        picture.paint_to(painter)
    return bytes(buffer.data().data())


def write_or_tell(parent: QWidget, path: Path, content: str | bytes) -> None:
    try:
        write_atomically(path, content)
    except OSError as error:
        plain_text.ask(parent, "Not saved", f"'{path}' cannot be written: {error.strerror}.")


def choose_path(parent: QWidget, title: str, suggested: str, suffix: str) -> Path | None:
    name, _ = QFileDialog.getSaveFileName(parent, title, suggested, f"{suffix[1:].upper()} (*{suffix})")
    if not name:
        return None
    if Path(name).suffix.lower() == suffix:
        return Path(name)
    path = Path(name + suffix)  # the dialog has asked about another name than this
    question, yes, no = f"'{path}' exists. Replace it?", plain_text.Answer.Yes, plain_text.Answer.No
    return path if not path.exists() or plain_text.ask(parent, title, question, yes | no) == yes else None


def add_save_actions(menu: QMenu, parent: QWidget, title: str, makers: Mapping[str, Callable[[], str | bytes]]) -> None:
    def save(suffix: str) -> None:
        if path := choose_path(parent, "Export", file_stem(title) + suffix, suffix):
            write_or_tell(parent, path, makers[suffix]())

    for suffix in makers:
        menu.addAction(f"Save as {suffix[1:].upper()}…", partial(save, suffix))


def add_picture_actions(menu: QMenu, parent: QWidget, title: str, picture: Picture) -> None:
    menu.addAction("Copy picture", lambda: QApplication.clipboard().setImage(as_image(picture)))
    makers = {suffix: partial(picture_bytes, picture, suffix) for suffix in (".png", ".svg", ".pdf")}
    add_save_actions(menu, parent, title, makers)


def add_table_actions(menu: QMenu, parent: QWidget, title: str, table: Callable[[], Table]) -> None:
    menu.addAction("Copy table", lambda: QApplication.clipboard().setText(table().as_csv("\t")))
    # Excel needs the byte-order mark to read µ and ° as UTF-8.
    add_save_actions(
        menu, parent, title, {".csv": lambda: "\ufeff" + table().as_csv(), ".xlsx": lambda: table().as_xlsx()}
    )
