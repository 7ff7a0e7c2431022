"""The surface as triangles, facing up, with holes left open."""

from typing import NamedTuple

import numpy as np

from ...kernel.data.arrays import Array, Index, corners, touching
from .request import MAX_MESH_POINTS, ExportError, Job
from .sampling import resample

#: The box that `fit` scales a mesh into.
BOX = (100.0, 100.0, 50.0)


class Mesh(NamedTuple):
    """Rows of x, y, z, and rows of three indices into them, anticlockwise seen from above."""

    vertices: Array
    triangles: Index


def mesh_of(job: Job) -> Mesh:
    (table,) = resample(job, limit=MAX_MESH_POINTS)
    (x, y), z = table.axes, table.values.T
    known = ~np.isnan(z)
    vertices = np.column_stack([a[known] for a in np.broadcast_arrays(x, y[:, None], z)])
    if job.request.fit and len(vertices):
        if any(log and (vertices[:, k] <= 0).any() for k, log in enumerate(job.outputs[0].surface.log)):
            raise ExportError("The box has the table's logarithmic scales, so every point must be above 0 on them.")
        vertices = np.column_stack([job.outputs[0].surface.scale(k, vertices[:, k]) for k in range(3)])
        vertices -= vertices.min(0)
        vertices *= BOX / np.where(vertices.any(0), vertices.max(0), 1)
    whole = ~touching(~known, 0, 1)
    a, b, c, d = (index[whole] for index in corners(np.cumsum(known).reshape(known.shape) - 1))
    return Mesh(vertices, np.column_stack([a, b, d, a, d, c]).reshape(-1, 3))
