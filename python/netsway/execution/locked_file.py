"""A file that one job holds for itself.

The lock is the system's, on the open file, so it goes when its holder dies and leaves nothing to
clean up. Libraries for this lock a second file, which neither follows a rename nor stays beside a
file that is moved.
"""

import errno
import os
import sys
import weakref
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

from netsway.base.files import IS_WINDOWS, replacing

_held: "weakref.WeakSet[LockedFile]" = weakref.WeakSet()
_CLOSED = -1  # as a descriptor
_BINARY = getattr(os, "O_BINARY", 0)
_NEW_FILE_MODE = 0o666
# Windows keeps others from reading what is locked. A byte this far in lets them copy the file.
_LOCKED_BYTE = 2**31 - 2


class InUse(Exception):
    """Another job holds the file."""


def _lock(descriptor: int) -> None:
    """Lock an open file without waiting, or raise `InUse`."""
    try:
        if sys.platform == "win32":
            import msvcrt

            os.lseek(descriptor, _LOCKED_BYTE, os.SEEK_SET)
            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:  # any other error means a file system without locks
        if error.errno in (errno.EACCES, errno.EAGAIN):
            raise InUse from None


class LockedFile:
    """A file that is opened, or made, and kept locked until `close`."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._descriptor = _CLOSED
        _held.add(self)
        self._open()

    def _open(self) -> None:
        while self._descriptor == _CLOSED:
            try:
                flags = os.O_RDWR | os.O_CREAT | _BINARY
                self._descriptor = os.open(self._path, flags, _NEW_FILE_MODE)
            except OSError:
                if not self._path.is_file():
                    raise
                # Reading is enough for a job that is finished.
                self._descriptor = os.open(self._path, os.O_RDONLY | _BINARY)
            try:
                _lock(self._descriptor)
            except InUse:
                self.close()
                raise
            if not self.has_its_name():  # its holder replaced it between the two steps
                self.close()

    def close(self) -> None:
        descriptor = self._descriptor
        self._descriptor = _CLOSED
        if descriptor != _CLOSED:
            os.close(descriptor)

    @property
    def size(self) -> int:
        return os.fstat(self._descriptor).st_size

    def has_its_name(self) -> bool:
        """Whether the path still leads to this file, which someone may have moved or deleted."""
        with suppress(OSError):
            return os.path.samestat(os.fstat(self._descriptor), self._path.stat())
        return False

    def reader(self) -> BinaryIO:
        os.lseek(self._descriptor, 0, os.SEEK_SET)
        return open(self._descriptor, "rb", closefd=False)

    def write_at(self, offset: int, write: Callable[[BinaryIO], None]) -> int:
        """Replace all from `offset` on, and return the new size."""
        try:
            with open(self._descriptor, "r+b", closefd=False) as stream:
                stream.seek(offset)
                stream.truncate(offset)
                write(stream)
        except OSError:
            with suppress(OSError):
                os.ftruncate(self._descriptor, offset)
            raise
        os.fsync(self._descriptor)
        return self.size

    def replace(self, write: Callable[[BinaryIO], None]) -> int:
        """Put a new file in its place in one step, and return its size."""
        if not self.has_its_name():
            self._take_name_again()
        if IS_WINDOWS:
            self._replace_while_closed(write)
        else:
            self._replace_while_locked(write)
        return self.size

    def _replace_while_locked(self, write: Callable[[BinaryIO], None]) -> None:
        """Lock the new file before it gets the name, so that no other job can slip in."""
        spare = _CLOSED
        try:
            with replacing(self._path) as stream:
                spare = os.dup(stream.fileno())
                _lock(spare)
                write(stream)
            spare, self._descriptor = self._descriptor, spare  # the old file is closed below
        finally:
            if spare != _CLOSED:
                os.close(spare)

    def _replace_while_closed(self, write: Callable[[BinaryIO], None]) -> None:
        """Close it for the rename, as Windows demands. A job that slips in finds a whole file."""
        try:
            with replacing(self._path) as stream:
                write(stream)
                stream.flush()
                os.fsync(stream.fileno())  # the slow part, while the lock is still held
                self.close()
        finally:
            try:
                self._open()
            except InUse:
                raise OSError(errno.EEXIST, "another job has taken its place") from None

    def _take_name_again(self) -> None:
        """Make and lock a new file at the path, after this one was moved or deleted."""
        try:
            flags = os.O_RDWR | os.O_CREAT | os.O_EXCL | _BINARY
            descriptor = os.open(self._path, flags, _NEW_FILE_MODE)
        except FileExistsError:
            raise OSError(errno.EEXIST, "another file has taken its place") from None
        self.close()
        self._descriptor = descriptor
        try:
            _lock(descriptor)
        except InUse:
            self.close()
            raise OSError(errno.EEXIST, "another job has taken its place") from None


def _forget_all() -> None:
    """Close the files in a forked worker, which could otherwise hold a dead job's lock."""
    for file in list(_held):
        file.close()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_all)
