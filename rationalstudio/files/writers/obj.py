"""Wavefront OBJ, with z up."""

from typing import BinaryIO

from .mesh import Mesh
from .request import Job


def write_obj(file: BinaryIO, mesh: Mesh, job: Job) -> None:
    file.write(f"# Rational Studio surface; z is up\no {job.name}\n".encode())
    for half, (line, rows) in enumerate((("v %r %r %r\n", mesh.vertices), ("f %d %d %d\n", mesh.triangles + 1))):
        for part in job.step(half, 2).batches(*rows.shape):
            file.write((line * len(rows[part]) % tuple(rows[part].reshape(-1).tolist())).encode())
