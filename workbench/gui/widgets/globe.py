"""A body with its satellites in three dimensions, drawn with QPainter so that no OpenGL is needed."""

import math

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt, QTimer
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen, QRadialGradient, QWheelEvent
from PySide6.QtWidgets import QMenu, QSlider, QToolButton

from workbench.formats.land_map import coastlines
from workbench.formats.units import readable
from workbench.gui import theme
from workbench.gui.figures import Globe
from workbench.gui.widgets import layouts, saving
from workbench.gui.widgets.card import Card
from workbench.gui.widgets.layers import joined
from workbench.physics.coverage.geometry import edge_elevation_rad

_STEPS = 1000


def _on_sphere(latitude_deg: np.ndarray | float, longitude_deg: np.ndarray | float) -> np.ndarray:
    latitude, longitude = np.broadcast_arrays(np.radians(latitude_deg), np.radians(longitude_deg))
    return np.stack([np.cos(latitude) * np.cos(longitude), np.cos(latitude) * np.sin(longitude), np.sin(latitude)], -1)


class GlobeCard(Card):
    def __init__(self) -> None:
        super().__init__()
        self.figure: Globe | None = None
        self.azimuth_deg, self.elevation_deg, self._zoom = 30.0, 20.0, 1.0
        self._grabbed = QPointF()
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setMaximum(_STEPS)
        self.slider.setPageStep(_STEPS // 20)
        self.slider.setAccessibleName("Time")
        self.slider.valueChanged.connect(self._moved)
        self._play = QToolButton()
        self._play.setText("Play")
        self._play.setCheckable(True)
        self._timer = QTimer(self, interval=40)
        self._timer.timeout.connect(self._advance)
        self._play.toggled.connect(self._toggle)
        self._time = theme.label()
        self._time.setMinimumWidth(self.theme.px(64))
        row = layouts.row(self._play, self.slider, self._time)
        self.body.addStretch()
        self.body.addLayout(row)
        self.setCursor(Qt.CursorShape.OpenHandCursor)

    @property
    def hours(self) -> float:
        return self.slider.value() / _STEPS * self.figure.hours if self.figure else 0.0

    def show_figure(self, figure: Globe) -> None:
        self.figure = figure
        self.set_heading(figure.title)
        self._moved()

    def _moved(self) -> None:
        self._time.setText(f"{readable(self.hours, 3)} h")
        self.update()

    def _toggle(self, playing: bool) -> None:
        (self._timer.start if playing else self._timer.stop)()

    def _advance(self) -> None:
        self._play.setChecked(self.isVisible())
        self.slider.setValue((self.slider.value() + 2) % _STEPS)

    def _turn(self, right: float, down: float) -> None:
        self.azimuth_deg -= right
        self.elevation_deg = min(max(self.elevation_deg + down, -90), 90)
        self.update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._grabbed = event.position()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        step, self._grabbed = event.position() - self._grabbed, event.position()
        self._turn(step.x() * 0.5, step.y() * 0.5)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        turns = {Qt.Key.Key_Left: (-5, 0), Qt.Key.Key_Right: (5, 0), Qt.Key.Key_Up: (0, -5), Qt.Key.Key_Down: (0, 5)}
        if event.key() in turns:
            self._turn(*turns[Qt.Key(event.key())])
        else:
            super().keyPressEvent(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        self._zoom = min(max(self._zoom * 1.001 ** event.angleDelta().y(), 0.3), 10)
        self.update()

    def add_actions(self, menu: QMenu) -> None:
        saving.add_picture_actions(menu, self, self.title, self)

    def paintEvent(self, _event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            self.paint_to(painter)

    def paint_to(self, painter: QPainter) -> None:
        self.paint_frame(painter)
        if self.figure is None:
            return
        area = QRectF(self.rect()).adjusted(4, self.theme.px(22), -4, -self.theme.px(30))
        painter.setClipRect(area)
        painter.translate(area.center())
        satellites = np.asarray(self.figure.positions_km(self.hours)).reshape(-1, 3)
        curves = self.figure.tracks_km or [satellites]
        reach = max(self.figure.radius_km, *(np.nanmax(np.linalg.norm(curve, axis=1), initial=0) for curve in curves))
        towards = _on_sphere(self.elevation_deg, self.azimuth_deg)
        right = _on_sphere(0.0, self.azimuth_deg + 90)
        scale = self._zoom * 0.48 * min(area.width(), area.height()) / reach
        # Columns: right and down on the screen, and towards the viewer.
        camera = scale * np.column_stack([right, np.cross(right, towards), towards])
        _Scene(painter, self.figure, camera, scale * self.figure.radius_km).paint(satellites, self.hours)


class _Scene:
    def __init__(self, painter: QPainter, figure: Globe, camera: np.ndarray, radius_px: float) -> None:
        self._painter, self._figure, self._camera, self._radius = painter, figure, camera, radius_px
        self._theme = theme.current()

    def _project(self, points_km: np.ndarray) -> np.ndarray:
        """Screen positions, with NaN for what the body hides."""
        x, y, depth = (points_km @ self._camera).T
        hidden = (depth < 0) & (np.hypot(x, y) < self._radius * 1.0001)
        return np.where(hidden[:, None], np.nan, np.column_stack([x, y, depth]))

    def _stroke(self, curves: list[np.ndarray], colour: QColor, width: float) -> None:
        if curves:
            x, y, _ = self._project(joined(curves, 3)).T
            self._painter.strokePath(pg.arrayToQPath(x, y, connect="finite"), QPen(colour, width))

    def _dot(self, place: np.ndarray, colour: QColor, radius: float) -> None:
        if np.isfinite(place[0]):
            self._painter.setBrush(colour)
            self._painter.drawEllipse(QPointF(place[0], place[1]), radius, radius)

    def paint(self, satellites: np.ndarray, hours: float) -> None:
        figure, painter = self._figure, self._painter
        spin = figure.start_spin_deg + figure.spin_deg_h * hours
        shading = QRadialGradient(QPointF(-0.35 * self._radius, -0.35 * self._radius), 1.5 * self._radius)
        shading.setColorAt(0, QColor("#e4e7ea"))
        shading.setColorAt(1, QColor("#69737d"))
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(shading)
        painter.drawEllipse(QPointF(), self._radius, self._radius)
        around = np.linspace(0, 360, 73)
        graticule = [_on_sphere(latitude, around) for latitude in range(-60, 61, 30)]
        graticule += [_on_sphere(around, longitude + spin) for longitude in range(0, 180, 30)]
        self._stroke([figure.radius_km * line for line in graticule], QColor(40, 50, 60, 70), 1)
        if figure.coastlines:
            longitudes, latitudes = coastlines().T
            self._stroke([figure.radius_km * _on_sphere(latitudes, longitudes + spin)], QColor(25, 35, 45, 190), 1)
        colours = list(figure.track_colours) or [0] * len(figure.tracks_km)
        for colour in set(colours):
            tracks = [track for track, own in zip(figure.tracks_km, colours, strict=True) if own == colour]
            self._stroke(
                tracks, self._theme.colour(colour, 190), 1 if len(colours) > 12 else self._theme.line_width * 0.7
            )
        if figure.site_deg is not None:
            up = _on_sphere(figure.site_deg[0], figure.site_deg[1] + spin)
            site = up * figure.radius_km
            sight = satellites - site
            mask_rad, cone_rad = math.radians(figure.mask_deg), math.radians(figure.half_angle_deg)
            edge_rad = edge_elevation_rad(figure.radius_km, np.linalg.norm(satellites, axis=1), mask_rad, cone_rad)
            seen = sight @ up >= np.linalg.norm(sight, axis=1) * np.sin(edge_rad)
            self._stroke([np.linspace(site, each, 24) for each in satellites[seen]], self._theme.colour("ink", 150), 1)
            self._dot(self._project(site[None])[0], self._theme.colour("bad"), self._theme.px(4))
        painter.setPen(self._theme.colour("paper"))
        places = self._project(satellites)
        for index in np.argsort(places[:, 2]):
            fill = self._theme.colour(int(figure.colours[index]) if len(figure.colours) else 0)
            self._dot(places[index], fill, self._theme.px(4.5 if len(places) < 200 else 2.5))
