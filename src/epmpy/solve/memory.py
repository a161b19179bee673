"""Handing freed memory back to the system between the phases of a large solve."""

import ctypes
import sys

from epmpy.solve.program import Program

_LARGE = 2_000_000
"""The non-zeros from which it is worth the time that the pages take to come back."""


def release(program: Program) -> None:
    """The C library of Linux keeps the gaps between arrays, which after generation are a fifth of all memory."""
    if (
        program.a.nnz >= _LARGE
        and sys.platform == "linux"
        and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None))
    ):
        trim(0)
