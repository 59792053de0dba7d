"""The checkpoint file: a log of snapshots, described in docs/large-jobs.md.

Snapshots are appended, so a torn write spoils only itself. When old ones take most of the file, it
is rewritten beside itself and renamed. Records go through the open, locked file and never by its
name, so they cannot land in the file of another job that has taken that name.
"""

import json
import os
import struct
import time
import zlib
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from netsway.base.arrays import Floats
from netsway.base.doubts import warn
from netsway.base.files import PathLike
from netsway.base.messages import arg
from netsway.errors import InputError
from netsway.execution.fingerprint import Fingerprint
from netsway.execution.locked_file import InUse, LockedFile

MAGIC = b"netsway checkpoint\n"
FORMAT = 1
_FRAME = struct.Struct("<IQI")  # bytes of JSON, bytes of data, CRC-32 of both
_SECONDS_BETWEEN_SAVES = 1.0
_WORK_PER_SAVE = 4  # the job runs at least so many times as long as a save took
_MOST_SNAPSHOTS = 4  # of each stage, before the file is rewritten
_RECORD_BYTES = 1024  # beside the data, at most


@dataclass
class Stage:
    """One job of a call: `result` is the sum over the units before `done`."""

    kernel: str
    units: int
    grain: int
    done: int
    result: Floats
    details: str = ""  # JSON, for a block of graphs: what its results hold beside numbers

    @property
    def size(self) -> int:
        """An upper bound on the bytes of its record."""
        return self.result.nbytes + 2 * len(self.details) + _RECORD_BYTES


def _write_record(stream: BinaryIO, fields: Mapping[str, Any], values: Floats) -> None:
    text, data = json.dumps(fields).encode(), values.astype("<f8", copy=False).view(np.uint8).data
    stream.write(_FRAME.pack(len(text), len(data), zlib.crc32(data, zlib.crc32(text))) + text)
    stream.write(data)


def _read_records(stream: BinaryIO, size: int) -> Iterator[tuple[dict[str, Any], bytes]]:
    """Up to the first that is torn."""
    while len(frame := stream.read(_FRAME.size)) == _FRAME.size:
        text_size, data_size, crc = _FRAME.unpack(frame)
        if not text_size or text_size + data_size > size - stream.tell():
            return
        text, data = stream.read(text_size), stream.read(data_size)
        if zlib.crc32(data, zlib.crc32(text)) != crc:
            return
        yield json.loads(text), data


class Checkpoint:
    def __init__(
        self, path: PathLike, header: dict[str, Any], call: Fingerprint, any_seed: bool
    ) -> None:
        """Open the file of the call that `header` describes, or start it."""
        if not isinstance(path, str | os.PathLike):
            raise InputError(f"checkpoint must be the path of a file, not {path!r}.")
        self._path, self._call = Path(path), call
        self.header = {"format": FORMAT, **header}
        self._stages: dict[int, Stage] = {}
        self._unsaved: set[int] = set()
        self._end = 0  # of the last whole record
        self._due = time.monotonic() + _SECONDS_BETWEEN_SAVES
        self._warned = False
        try:
            with ExitStack() as on_failure:
                self._file = LockedFile(self._path)
                on_failure.callback(self.close)
                if self._file.size:
                    self._load(any_seed)
                else:
                    self._end = self._file.write_at(0, self._write_all)
                on_failure.pop_all()
        except InUse:
            raise InputError(
                f"The checkpoint {path} is in use by a job that is still running. Wait for that "
                "job or stop it, or choose another path."
            ) from None
        except OSError as error:
            raise InputError(f"Cannot use the checkpoint {path}: {error.strerror}.") from error

    def close(self) -> None:
        self._file.close()

    def refusal(self, reason: str) -> InputError:
        return InputError(
            f"The checkpoint {self._path} {reason}. It was left untouched; "
            "repeat the call that wrote it, or choose another path."
        )

    def _load(self, any_seed: bool) -> None:
        with self._file.reader() as stream:
            ours = stream.read(len(MAGIC)) == MAGIC
            records = _read_records(stream, self._file.size if ours else 0)
            try:
                saved, _ = next(records)
                self._check(saved, any_seed)
                self.header, self._end = saved, stream.tell()
                for fields, data in records:
                    index, values = fields.pop("stage"), np.frombuffer(data, "<f8")
                    self._stages[index] = Stage(**fields, result=values.astype(np.float64))
                    self._end = stream.tell()
            except InputError:
                raise
            except (StopIteration, AttributeError, KeyError, TypeError, ValueError):
                raise self.refusal("is not a netsway checkpoint, or is damaged") from None

    def _check(self, saved: dict[str, Any], any_seed: bool) -> None:
        if saved["format"] > FORMAT:
            raise self.refusal(f"has format {saved['format']}, which needs a newer netsway")
        if saved["measure"] != self.header["measure"]:
            raise self.refusal(f"belongs to {saved['measure']}")
        if not self._call.matches(saved):
            raise self.refusal("was written for another graph or other arguments")
        if saved["seed"] != self.header["seed"] and not any_seed:
            raise self.refusal(f"was written with {arg('rng', saved['seed'])}")

    def resume(self, index: int, fresh: Stage) -> Stage:
        """The saved state of a stage if there is one, and otherwise `fresh`."""
        saved = self._stages.setdefault(index, fresh)
        same_job = saved.kernel == fresh.kernel and saved.units == fresh.units
        sound = saved.grain > 0 and 0 <= saved.done <= saved.units
        if not (same_job and sound and len(saved.result) == len(fresh.result)):
            raise self.refusal("does not match the stages of this call")
        return saved

    def saved_stage(self, index: int) -> Stage | None:
        return self._stages.get(index)

    def save(self, index: int, *, now: bool = False) -> None:
        self._unsaved.add(index)
        self.flush(now=now)

    def flush(self, *, now: bool) -> None:
        start = time.monotonic()
        if not self._unsaved or (not now and start < self._due):
            return
        try:
            self._end = self._write()
            self._unsaved.clear()
        except OSError as error:
            if not self._warned:
                self._warned = True
                warn(
                    f"Cannot save to the checkpoint {self._path}: {error.strerror}. "
                    "What it holds is safe, and the job goes on."
                )
        end = time.monotonic()
        self._due = end + max(_SECONDS_BETWEEN_SAVES, _WORK_PER_SAVE * (end - start))

    def _write(self) -> int:
        """Append what is new, or rewrite a file that is mostly old. Returns the new size."""
        snapshot = sum(stage.size for stage in self._stages.values())
        if self._end > _MOST_SNAPSHOTS * snapshot:
            # A virus scanner may hold the file for a moment, and appending works even then.
            with suppress(PermissionError):
                return self._file.replace(self._write_all)
        if not self._file.has_its_name():
            return self._file.replace(self._write_all)
        return self._file.write_at(self._end, self._write_unsaved)

    def _write_stage(self, stream: BinaryIO, index: int) -> None:
        fields = {"stage": index, **vars(self._stages[index])}
        if not fields["details"]:
            del fields["details"]
        _write_record(stream, fields, fields.pop("result"))

    def _write_unsaved(self, stream: BinaryIO) -> None:
        for index in sorted(self._unsaved):
            self._write_stage(stream, index)

    def _write_all(self, stream: BinaryIO) -> None:
        stream.write(MAGIC)
        _write_record(stream, self.header, np.empty(0))
        for index in self._stages:
            self._write_stage(stream, index)
