"""The 3D view of the document, and what the mouse and the keys do in it."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QEvent, QPointF, Qt, Signal
from PySide6.QtGui import QHelpEvent, QKeyEvent, QMouseEvent, QWheelEvent
from PySide6.QtWidgets import QToolTip

from ...model.selection import Selection
from ..colour_bar import TIP, ColourBar
from ..document import Document, Point
from ..legend import Key
from ..picking import pick_measured, pick_node
from ..theme import theme
from ..widgets import as_tip, describe
from .canvas import Canvas
from .drag import PointDrag, measured_at, node_at
from .frame import Frame
from .overlay import frame_keys

_BUTTON, _KEY, _MODIFIER = Qt.MouseButton, Qt.Key, Qt.KeyboardModifier
_ARROWS = {_KEY.Key_Left: (-1, 0), _KEY.Key_Right: (1, 0), _KEY.Key_Up: (0, -1), _KEY.Key_Down: (0, 1)}
#: Where points lie closer than this many pixels, only selected ones can be dragged: the rest is for turning the view.
_CROWDED = 20


class Viewport(Canvas):
    #: The colour bar was double-clicked.
    ranges_wanted = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document, self.keep_shape = document, False
        self._drag: PointDrag | None = None
        self._hovered: tuple[int, int] | None = None
        self._held: tuple[int, int] | None = None
        self._bar: ColourBar | None = None
        self._pressed: QPointF | None = None
        self._last, self._moved = QPointF(), False
        describe(self, "3D view")
        self.setAccessibleDescription("Arrow keys turn the view, with Shift they move it, and Page Up and Down zoom.")
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMinimumSize(240, 110)
        for signal in (document.result_changed, document.view_changed, document.selection_changed, theme().changed):
            signal.connect(self.redraw)
        document.focused.connect(self.redraw)

    def frame(self) -> Frame | None:
        document = self.document
        if document.scene is None:
            return None
        scene = document.scene.for_view(document.view)
        frame = Frame(scene, document.view, self.width(), self.height(), document.selection)
        if not document.fitting_result:
            return frame
        return replace(frame, witness=document.finding.point if document.finding else None, hovered=self._hovered)

    def outdated(self) -> bool:
        return self.document.worker.busy

    @property
    def keys(self) -> list[Key]:
        """The legend."""
        return frame_keys(frame) if (frame := self.frame()) else []

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self._drag:
            self._cancel()
            return
        self._pressed = self._last = event.position()
        self._moved, self._held = False, None
        self._bar = self._bar_at(event.position()) if event.button() == _BUTTON.LeftButton else None
        if event.button() == _BUTTON.LeftButton and event.modifiers() == _MODIFIER.NoModifier and not self._bar:
            self._held = self._draggable(event.position())

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self._bar_at(event.position()):
            self.ranges_wanted.emit()
        else:
            self.mousePressEvent(event)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and self._bar_at(QPointF(event.pos())):
            QToolTip.showText(event.globalPos(), as_tip(f"{TIP} Drag with Shift to change the z range too."), self)
            return True
        return super().event(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        at = event.position()
        if self._pressed is None:
            self._hover(at)
            return
        self._moved = self._moved or (at - self._pressed).manhattanLength() > 3
        if not self._moved or not (frame := self.frame()):
            return
        step, self._last = at - self._last, at
        if self._bar:
            ends = self._bar.dragged(self._pressed.y(), at.y())
            both = event.modifiers() & _MODIFIER.ShiftModifier
            self.document.set_view(colour_range=ends, **({"z_range": ends} if both else {}))
        elif self._held:
            if not self._drag:
                if self._held not in self.document.selection:
                    pick_node(self.document, self._held, add=False)
                self._drag = PointDrag(
                    self.document, frame, frame.camera_at(self._pressed.x()), self._held, self.keep_shape
                )
            if self._drag.overtaken:
                self._cancel()
            else:
                self._drag.move(self._pressed.y() - at.y())
        elif event.buttons() == _BUTTON.LeftButton and not event.modifiers() & _MODIFIER.ShiftModifier:
            self._orbit(step.x() * 0.4, step.y() * 0.4)
        else:
            self._pan(step.x(), step.y())

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        drag, clicked = self._drag, self._pressed is not None and not (self._moved or self._bar)
        self._drag = self._pressed = self._held = None
        if drag and not drag.overtaken:
            drag.finish()
        elif clicked and event.button() == _BUTTON.LeftButton and (frame := self._current_frame()):
            at, add = event.position(), bool(event.modifiers() & _MODIFIER.ControlModifier)
            if node := node_at(frame, at.x(), at.y()):
                pick_node(self.document, node, add)
            elif frame.measured and (k := measured_at(frame, at.x(), at.y())) is not None:
                pick_measured(self.document, frame.measured, k, add)
            elif point := self._point(frame, at):
                self.document.pick(point, add)
            elif not add:
                self.document.select(Selection())

    def wheelEvent(self, event: QWheelEvent) -> None:
        self._zoom(1.0015 ** event.angleDelta().y())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = _KEY(event.key())
        if key == _KEY.Key_Escape and self._drag:
            self._cancel()
        elif key == _KEY.Key_Escape:
            self.document.select(Selection())
        elif key in _ARROWS and event.modifiers() & _MODIFIER.ShiftModifier:
            self._pan(*(20.0 * step for step in _ARROWS[key]))
        elif key in _ARROWS:
            self._orbit(*(5.0 * step for step in _ARROWS[key]))
        elif key in (_KEY.Key_PageUp, _KEY.Key_PageDown):
            self._zoom(1.2 if key == _KEY.Key_PageUp else 1 / 1.2)
        else:
            super().keyPressEvent(event)

    def leaveEvent(self, event: QEvent) -> None:
        self._show_hovered(None)
        self.document.hovered.emit(None, "surface")

    def _cancel(self) -> None:
        self._drag = self._pressed = self._held = None
        self.document.cancel_preview()

    def _current_frame(self) -> Frame | None:
        """The frame, unless it shows a grid that the table no longer has."""
        return self.frame() if self.document.fitting_result else None

    def _bar_at(self, at: QPointF) -> ColourBar | None:
        return frame.bar if (frame := self.frame()) and frame.bar.area.contains(at) else None

    def _draggable(self, at: QPointF) -> tuple[int, int] | None:
        if not (frame := self._current_frame()) or not (node := node_at(frame, at.x(), at.y())):
            return None
        return (
            node if node in self.document.selection or (frame.view.points and frame.point_spacing > _CROWDED) else None
        )

    def _hover(self, at: QPointF) -> None:
        if frame := self._current_frame():
            self._show_hovered(node := self._draggable(at))
            upright = node or self._bar_at(at)
            self.setCursor(Qt.CursorShape.SizeVerCursor if upright else Qt.CursorShape.ArrowCursor)
            point = self._node_point(node) if node else self._point(frame, at)
            self.document.hovered.emit(point, frame.camera_at(at.x()).pane.name)

    def _show_hovered(self, node: tuple[int, int] | None) -> None:
        if node != self._hovered:
            self._hovered = node
            self.overlay.update()

    def _point(self, frame: Frame, at: QPointF) -> Point | None:
        camera = frame.camera_at(at.x())
        if (hit := camera.hit(frame.scene.mesh(camera.pane.name), at.x(), at.y())) is None:
            return None
        return float(frame.scene.box[0].from_unit(hit[0])), float(frame.scene.box[1].from_unit(hit[1]))

    def _node_point(self, node: tuple[int, int]) -> Point:
        table = self.document.project.table
        return float(table.x[node[1]]), float(table.axis(1)[node[0]])

    def _orbit(self, right: float, down: float) -> None:
        view = self.document.view
        azimuth, elevation = (view.azimuth - right + 180) % 360 - 180, min(max(view.elevation + down, -90.0), 90.0)
        self.document.set_view(azimuth=azimuth, elevation=elevation)

    def _pan(self, right: float, down: float) -> None:
        if frame := self.frame():
            centre = np.clip(frame.view.centre - frame.cameras[0].shift(right, down), -3, 3)
            self.document.set_view(centre=tuple(centre.tolist()))

    def _zoom(self, factor: float) -> None:
        self.document.set_view(zoom=min(max(self.document.view.zoom * factor, 0.3), 500.0))
