"""A fit's linear algebra runs on one core.

Its matrices are small, and NumPy and SciPy each keep a pool of threads that spin while they wait. With both pools a fit
took 4 times as long on an idle machine, and over 40 times on a busy one.
"""

import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from typing import Any

_lock, _limit = threading.Lock(), ExitStack()
_users = 0


@contextmanager
def one_core() -> Iterator[None]:
    """The limit is the whole process's, so it is set by the first thread to enter and lifted by the last to leave."""
    global _users
    with _lock:
        if not _users:
            _limit.enter_context(_pools().limit(limits=1, user_api="blas"))
        _users += 1
    try:
        yield
    finally:
        with _lock:
            _users -= 1
            if not _users:
                _limit.close()


@cache
def _pools() -> Any:
    import scipy.linalg  # noqa: F401 - only pools that are loaded can be found
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()
