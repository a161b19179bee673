"""Compiling the inner loops with Numba, and calling LAPACK from them.

A *kernel* is a loop over arrays that its caller has allocated. It releases Python's lock, so threads can share work.
The machine code is made at the first call and kept on disk, beside the source or in the user's cache.
"""

import logging
from collections.abc import Callable
from typing import Any, TypeVar

import llvmlite.binding
import numba
import numpy as np
from numba.core import event
from numba.extending import get_cython_function_address
from numpy.typing import NDArray

log = logging.getLogger("epmpy")

Numbers = NDArray[np.uint32]
"""Indices without a sign, which spare a kernel the test for a negative one."""
Offsets = NDArray[np.int64]

_Function = TypeVar("_Function", bound=Callable[..., Any])
_OPTIONS = {
    "nogil": True,
    "error_model": "numpy",
    "fastmath": {"reassoc", "contract"},  # Sums may be vectorised. Infinity and NaN keep their meaning.
    "_nrt": False,  # No kernel allocates, and threads would contend for the arrays' reference counts.
    "no_cfunc_wrapper": True,
}


def kernel(function: _Function) -> _Function:
    try:
        return numba.njit(cache=True, **_OPTIONS)(function)
    except RuntimeError:  # No folder is writable, so each process compiles for itself.
        return numba.njit(**_OPTIONS)(function)


def inlined(function: _Function) -> _Function:
    """A step of a kernel, which only kernels call."""
    return numba.njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function)


def numbers(indices: NDArray[np.integer]) -> Numbers:
    return indices.view(np.uint32) if indices.dtype == np.int32 else indices.astype(np.uint32)


def fortran(library: str, name: str, arguments: int) -> Callable[..., None]:
    """One of SciPy's BLAS or LAPACK routines, whose arguments are all addresses. It is linked by name, as code that
    holds an address could not be kept on disk."""
    llvmlite.binding.add_symbol(f"epmpy_{name}", get_cython_function_address(f"scipy.linalg.cython_{library}", name))
    return numba.types.ExternalFunction(f"epmpy_{name}", numba.void(*[numba.intp] * arguments))


class _Notice(event.Listener):
    """Explains the pause, once."""

    is_given = False

    def on_start(self, started: Any) -> None:
        if not self.is_given and started.data["dispatcher"].py_func.__module__.startswith("epmpy."):
            self.is_given = True
            log.info("Compiling the solver for this machine. Later runs skip this.")

    def on_end(self, ended: Any) -> None: ...


event.register("numba:compile", _Notice())
