"""NumPy's .npy and .npz files, and SciPy's sparse .npz. Headers are checked before any data."""

import math
import zipfile
from pathlib import Path
from typing import IO

import numpy as np
from numpy.lib import format as npy
from scipy import sparse

from ..graphs.conversion import PaddingError, stored_entries
from . import foreign, undirected
from .limits import MAX_BYTES, check_declared_shape
from .options import MatrixFileError, ReadOptions, damage_explained, pick
from .report import MatrixFile, named


def is_numpy_file(path: Path) -> bool:
    if not path.is_file():  # looking into a pipe would use it up
        return False
    with path.open("rb") as file:
        return file.read(6).startswith((npy.MAGIC_PREFIX, b"PK\x03\x04"))


def read(path: Path, options: ReadOptions) -> MatrixFile:
    with path.open("rb") as file, damage_explained():
        if file.peek(2).startswith(b"PK"):
            matrix = _read_archive(path, options)
        else:
            shape = _declared_shape(file, path.stat().st_size)
            check_declared_shape(shape, dense=True, rectangle=options.rectangle)
            matrix = named(np.load(path, allow_pickle=False), layout="NumPy array")
    return undirected.from_matrix(matrix, options)


def _read_archive(path: Path, options: ReadOptions) -> MatrixFile:
    with zipfile.ZipFile(path) as archive:
        names = [name.removesuffix(".npy") for name in archive.namelist() if name.endswith(".npy")]
        if "content.xml" in archive.namelist():
            raise foreign.unread("OpenDocument", "save it as .xlsx or CSV")
        if not names:
            raise foreign.unread("zip", "unpack it, or save the matrix as CSV")

        def shape_of(name: str) -> tuple[int, ...]:
            with archive.open(f"{name}.npy") as member:
                return _declared_shape(member, archive.getinfo(f"{name}.npy").file_size)

        if {"format", "shape", "data"} <= set(names):
            if any(math.prod(shape_of(name)) * 8 > MAX_BYTES for name in names):
                raise MatrixFileError(f"an array in it is past the limit of {MAX_BYTES:,} bytes")
            with np.load(path, allow_pickle=False) as arrays:
                shape = arrays["shape"].ravel().tolist()
            check_declared_shape(shape, dense=False, rectangle=options.rectangle)
            matrix = sparse.load_npz(path)
            if hasattr(matrix, "check_format"):
                matrix.check_format(full_check=True)
            try:
                stored = stored_entries(matrix, "it", options.logs)
            except PaddingError as error:  # the file is sound
                raise MatrixFileError(str(error)) from None
            return named(stored, layout="SciPy sparse matrix")
        name = pick(names, "array", options)
        check_declared_shape(shape_of(name), dense=True, rectangle=options.rectangle)
    with np.load(path, allow_pickle=False) as arrays:
        return named(arrays[name], layout="NumPy array", details=(f"the array {name!r}",))


def _declared_shape(file: IO[bytes], size: int) -> tuple[int, ...]:
    first_version = npy.read_magic(file) == (1, 0)
    shape, _, dtype = (npy.read_array_header_1_0 if first_version else npy.read_array_header_2_0)(
        file
    )
    if dtype.hasobject:
        raise MatrixFileError("it holds pickled objects, which are never loaded; save numbers")
    if dtype.kind not in "biufc" and (shape or dtype.itemsize > 100):  # SciPy stores one word
        raise MatrixFileError(f"it holds {dtype} values, not numbers")
    if min(shape, default=0) >= 0 and file.tell() + math.prod(shape) * dtype.itemsize < size:
        raise MatrixFileError(
            f"it holds more than the {shape} array that its header declares, so it is damaged "
            "or has several arrays"
        )
    return shape
