"""What is painted over the 3D view: titles, axis labels, markers, the colour bar and the legend."""

import numpy as np
from PySide6.QtCore import QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QLinearGradient, QPainter, QPen

from ...kernel.data.arrays import Array
from ...kernel.schemes import SCHEMES
from ...model.camera import Camera
from ...model.result import Mark
from ..theme import MEANINGS, NOT_PROVEN, SELECTED, colour, colour_table, draw_swatch
from .frame import Frame

_MAX_MARKERS = 600
_CENTRED = Qt.AlignmentFlag.AlignCenter


def paint_overlay(painter: QPainter, frame: Frame) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    plain = QFont(painter.font())
    small, bold = QFont(plain), QFont(plain)
    small.setPointSizeF(plain.pointSizeF() * 0.9)
    bold.setBold(True)
    for camera in frame.cameras:
        name, left, top, width, height = camera.pane
        scheme = SCHEMES[frame.scene.result.surface.scheme if name == "surface" else "hermite"]
        painter.setClipRect(QRectF(left, 0, width, top + height))
        painter.setFont(bold)
        painter.setPen(colour("Text"))
        alone = len(frame.cameras) == 1
        title = QRectF(left + (10 if alone else 22), 6, width, 20)
        painter.drawText(title, Qt.AlignmentFlag.AlignVCenter if alone else _CENTRED, scheme.title)
        painter.setFont(small)
        for axis in range(3):
            _axis(painter, frame, camera, axis)
        _markers(painter, frame, camera)
    painter.setClipping(False)
    _colour_bar(painter, frame)
    _legend(painter, frame)


def _axis(painter: QPainter, frame: Frame, camera: Camera, axis: int) -> None:
    """Ticks and title go along the floor's edge nearest to the eye, and for z along the leftmost upright."""
    if not (ticks := frame.ticks[axis]):
        return
    if axis == 2:
        middles = np.array([[x, y, 0.0] for x in (-1, 1) for y in (-1, 1)])
        middle = middles[camera.project(middles)[:, 0].argmin()]
    else:
        middles = np.array([np.insert([side, -1.0], axis, 0) for side in (-1, 1)])
        x, y, depth = camera.project(middles).T
        middle = middles[(depth + 1e-7 * (x - y)).argmin()]
    unit = np.eye(3)[axis]
    start, end, at, centre = camera.project(np.array([middle - unit, middle + unit, middle, np.zeros(3)]))[:, :2]
    way = (end - start) / np.linalg.norm(end - start)
    out = np.array([way[1], -way[0]])
    out *= 1 if out @ (at - centre) > 0 else -1
    metrics, reach, last = painter.fontMetrics(), 0.0, QRectF()
    painter.setPen(colour("PlaceholderText"))
    painter.drawLine(QPointF(*start), QPointF(*end))
    for place, (_, text) in zip(
        camera.project(middle + np.outer([t for t, _ in ticks], unit))[:, :2], ticks, strict=True
    ):
        half = np.array([metrics.horizontalAdvance(text) + 2, metrics.height() - 2]) / 2
        distance = float(np.abs(out) @ half)
        box = QRectF(*(place + out * (6 + distance) - half), *(2 * half))
        painter.drawLine(QPointF(*place), QPointF(*(place + 4 * out)))
        if not box.intersects(last):
            painter.drawText(box, _CENTRED | Qt.TextFlag.TextDontClip, text)
            reach, last = max(reach, 2 * distance), box
    angle = (np.degrees(np.arctan2(way[1], way[0])) + 95) % 180 - 95
    title = frame.scene.result.project.table.label(axis)
    painter.save()
    painter.translate(QPointF(*(at + out * (9 + reach + metrics.height() / 2))))
    painter.rotate(angle if len(title) > 2 else 0)
    painter.setPen(colour("Text"))
    painter.drawText(QRectF(-130, -12, 260, 24), _CENTRED, metrics.elidedText(title, Qt.TextElideMode.ElideRight, 240))
    painter.restore()


def _markers(painter: QPainter, frame: Frame, camera: Camera) -> None:
    scene, result = frame.scene, frame.scene.result
    size, radius = result.project.table.z.shape, max(frame.point_size / 2 + 1, 3.5)

    def places(nodes: Array) -> list[QPointF]:
        points = camera.project(scene.positions(nodes.astype(np.intp)))
        return [QPointF(x, y) for x, y, _ in points.tolist() if np.isfinite(y)]

    if frame.view.highlights and result.contradictions.count:
        nodes = np.array([node for item in result.contradictions.listed for node in item.nodes][:_MAX_MARKERS])
        for pen in (QPen(QColor("white"), 4.5), QPen(NOT_PROVEN, 2.5)):
            painter.setPen(pen)
            for at in places(nodes):
                for way in (5, -5):
                    painter.drawLine(at + QPointF(-5, way), at + QPointF(5, -way))
    painter.setPen(QPen(QColor("white"), 1.5))
    painter.setBrush(SELECTED)
    blocks = frame.selection.within(size).blocks
    if 0 < sum((b.bottom - b.top + 1) * (b.right - b.left + 1) for b in blocks) <= _MAX_MARKERS:
        nodes = np.array(
            [(j, i) for b in blocks for j in range(b.top, b.bottom + 1) for i in range(b.left, b.right + 1)]
        )
        for at in places(nodes):
            painter.drawEllipse(at, radius, radius)
    painter.setBrush(Qt.BrushStyle.NoBrush)
    rings = [(at, radius + 3) for at in places(np.array([frame.hovered]))] if frame.hovered else []
    if frame.witness:
        z = (result.hermite if camera.pane.name == "hermite" else result.surface)(*frame.witness)
        unit = [span.to_unit(value) for span, value in zip(scene.box, (*frame.witness, float(z)), strict=True)]
        rings += [(QPointF(x, y), 11) for x, y, _ in camera.project(np.array(unit)).tolist() if np.isfinite(y)]
    for pen in (QPen(QColor("white"), 4), QPen(QColor("black"), 1.6)):
        painter.setPen(pen)
        for at, ring in rings:
            painter.drawEllipse(at, ring, ring)


def _colour_bar(painter: QPainter, frame: Frame) -> None:
    height = min(frame.height * 0.55, 300)
    bar, metrics = QRectF(frame.width - 66, (frame.height - height) / 2, 11, height), painter.fontMetrics()
    gradient = QLinearGradient(bar.bottomLeft(), bar.topLeft())
    for k, rgb in enumerate(colour_table(frame.view.colour_map)[::15].tolist()):
        gradient.setColorAt(k / 17, QColor(*rgb))
    painter.fillRect(bar, gradient)
    painter.setPen(colour("PlaceholderText"))
    for at, text in frame.scene.box[2].ticks(round(height / 36)):
        y = bar.center().y() - at * height / 2
        painter.drawLine(QPointF(bar.right(), y), QPointF(bar.right() + 3, y))
        text = metrics.elidedText(text, Qt.TextElideMode.ElideMiddle, 50)
        painter.drawText(QRectF(bar.right() + 5, y - 10, 50, 20), Qt.AlignmentFlag.AlignVCenter, text)
    painter.setPen(colour("Text"))
    title = metrics.elidedText(frame.scene.result.project.table.label(2), Qt.TextElideMode.ElideRight, 80)
    width = metrics.horizontalAdvance(title)
    painter.drawText(QPointF(min(bar.left(), frame.width - width - 4), bar.top() - 12), title)


def _legend(painter: QPainter, frame: Frame) -> None:
    result, left, top = frame.scene.result, 10, round(frame.height) - 20
    present = (Mark.HERMITE_BREAKS, len(result.hermite_report.violations)), (Mark.NOT_PROVEN, not result.report.ok)
    for mark in (mark for mark, there in present if there and frame.view.highlights):
        draw_swatch(painter, QRect(left, top, 13, 13), mark)
        painter.setPen(colour("Text"))
        width = painter.fontMetrics().horizontalAdvance(MEANINGS[mark]) + 18
        painter.drawText(QRect(left + 19, top - 3, width, 19), Qt.AlignmentFlag.AlignVCenter, MEANINGS[mark])
        left += 19 + width
