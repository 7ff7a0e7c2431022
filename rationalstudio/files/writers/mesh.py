"""The surface as triangles, facing up, with holes left open."""

from typing import NamedTuple

import numpy as np

from ...kernel.data.arrays import Array, Index, corners, touching
from .request import MAX_MESH_POINTS, Job
from .sampling import resample

#: The box that `fit` scales a mesh into.
BOX = (100.0, 100.0, 50.0)


class Mesh(NamedTuple):
    """Rows of x, y, z, and rows of three indices into them, anticlockwise seen from above."""

    vertices: Array
    triangles: Index


def mesh_of(job: Job) -> Mesh:
    table = resample(job, limit=MAX_MESH_POINTS)
    known = ~np.isnan(table.z)
    vertices = np.column_stack([a[known] for a in np.broadcast_arrays(table.x, table.axis(1)[:, None], table.z)])
    if job.request.fit and len(vertices):
        vertices = np.column_stack([job.surface.scale(k, vertices[:, k]) for k in range(3)])
        vertices -= vertices.min(0)
        vertices *= BOX / np.where(vertices.any(0), vertices.max(0), 1)
    whole = ~touching(~known, 0, 1)
    a, b, c, d = (index[whole] for index in corners(np.cumsum(known).reshape(known.shape) - 1))
    return Mesh(vertices, np.column_stack([a, b, d, a, d, c]).reshape(-1, 3))
