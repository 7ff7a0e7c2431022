"""Binary STL."""

from typing import BinaryIO

import numpy as np

from .mesh import Mesh
from .request import ExportError, Job

_TRIANGLE = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])


def write_stl(file: BinaryIO, mesh: Mesh, job: Job) -> None:
    size = np.abs(mesh.vertices).max(0, initial=0)
    if size.max() > np.finfo(np.float32).max:
        raise ExportError("The numbers are too large for STL. Scale the mesh to fit a box, or use OBJ.")
    if len(mesh.vertices) and (((spans := np.ptp(mesh.vertices, 0)) > 0) & (spans < 1e-3 * size)).any():
        job.notes.append("STL keeps 7 digits, too few for data this far from 0. Scale the mesh to a box, or use OBJ.")
    file.write(b"Rational Studio surface".ljust(80) + len(mesh.triangles).to_bytes(4, "little"))
    for part in job.batches(len(mesh.triangles)):
        points = mesh.vertices[mesh.triangles[part]]
        normals = np.cross(points[:, 1] - points[:, 0], points[:, 2] - points[:, 0])
        records = np.zeros(len(points), _TRIANGLE)
        records["normal"] = normals / np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-300)
        records["corners"] = points
        file.write(records.tobytes())
