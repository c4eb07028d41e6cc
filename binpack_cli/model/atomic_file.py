"""Write a file whole or not at all."""

import errno
import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO

from binpack_cli.model.errors import InputError

_MOST_LINKS = 40


def write_error(error: OSError, path: str) -> InputError:
    mend = "check the folder and its permissions"
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        mend = "free some space"
    elif error.errno == errno.EBADF:
        mend = "open that descriptor for writing"
    return InputError(f"cannot be written: {error.strerror}; {mend}", path)


def descriptor_of(path: str) -> int | None:
    """The open descriptor that a path such as /dev/stdout or /dev/fd/3 stands for.

    Opening such a path again would truncate the file behind it, or write at another place than the shell does.
    """
    folders = {os.path.realpath(each) for each in ("/dev/fd", "/proc/self/fd")}
    for _ in range(_MOST_LINKS):
        folder, name = os.path.split(path)
        if name.isascii() and name.isdigit() and len(name) < 10 and os.path.realpath(folder) in folders:
            return int(name)
        if not os.path.islink(path):
            break
        path = os.path.join(folder, os.readlink(path))
    return None


def refuse_read_only(path: str) -> None:
    """Refuse a file that is read-only. Renaming over it would need no permission on it, and root needs none at all."""
    if os.path.isfile(path) and not (os.access(path, os.W_OK) and os.stat(path).st_mode & 0o222):
        raise InputError("is read-only; choose another file, or make it writable", path)


@contextmanager
def atomic_file(path: str) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` if the block ends well and wrote anything.

    An open descriptor, a device or a pipe cannot be replaced, and is written directly.
    """
    try:
        if (descriptor := descriptor_of(path)) is not None:
            os.write(descriptor, b"")  # fails now if it is not open for writing
            with open(descriptor, "wb", closefd=False) as file:
                yield file
        elif os.path.exists(path) and not os.path.isfile(path):
            with open(path, "wb") as file:
                yield file
        else:
            refuse_read_only(path)
            with _replacing(os.path.realpath(path)) as replacement:
                yield replacement
    except OSError as error:
        if error.errno is None or isinstance(error, BrokenPipeError):
            raise
        raise write_error(error, path) from None


@contextmanager
def _replacing(target: str) -> Iterator[BinaryIO]:
    partial = os.path.join(os.path.dirname(target), f".binpack-{os.urandom(4).hex()}.partial")
    try:
        with open(partial, "xb") as file:
            with suppress(FileNotFoundError):
                os.chmod(partial, stat.S_IMODE(os.stat(target).st_mode))
            yield file
            if file.tell():
                file.flush()
                os.fsync(file.fileno())
                os.replace(partial, target)
    finally:
        with suppress(OSError):
            os.unlink(partial)
