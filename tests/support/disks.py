"""Disks that fill up, and what a folder holds. Root may write anywhere, so modes prove nothing."""

import resource
from contextlib import contextmanager


@contextmanager
def no_file_over(size, process=0):
    usual = resource.prlimit(process, resource.RLIMIT_FSIZE)
    resource.prlimit(process, resource.RLIMIT_FSIZE, (size, usual[1]))
    try:
        yield
    finally:
        resource.prlimit(process, resource.RLIMIT_FSIZE, usual)


def contents(folder):
    """Hidden files and empty folders too."""
    return {
        path.relative_to(folder).as_posix(): path.read_bytes() if path.is_file() else None
        for path in folder.rglob("*")
    }
