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
from contextlib import suppress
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

# A record is this frame, then JSON, then data. The frame holds the number of bytes of JSON, the
# number of bytes of data, and the CRC-32 of both.
_FRAME = struct.Struct("<IQI")
_DATA_TYPE = "<f8"  # little-endian doubles
_RECORD_BYTES = 1024  # beside the data and the details, at most
_SECONDS_BETWEEN_SAVES = 1.0
_WORK_PER_SAVE = 4  # between saves, the job runs at least so many times as long as the last took
_MOST_SNAPSHOTS = 4  # of each stage, before the file is rewritten
_DAMAGED = "is not a netsway checkpoint, or is damaged"


@dataclass
class Stage:
    """The state of one job of a call. A call may run several jobs, one after another."""

    kernel: str
    units: int
    grain: int  # units in a block
    done: int  # units that are finished; they are always the first ones
    result: Floats  # the sum over the finished units
    details: str = ""  # JSON, for a block of graphs: what its results hold beside numbers

    @property
    def size(self) -> int:
        """An upper bound on the bytes of its record."""
        details_bytes = 2 * len(self.details)  # inside a JSON string, a character may be escaped
        return self.result.nbytes + details_bytes + _RECORD_BYTES


def _checksum(text: bytes, data: bytes | memoryview) -> int:
    return zlib.crc32(data, zlib.crc32(text))


def _write_record(stream: BinaryIO, fields: Mapping[str, Any], values: Floats) -> None:
    text = json.dumps(fields).encode()
    data = values.astype(_DATA_TYPE, copy=False).view(np.uint8).data
    frame = _FRAME.pack(len(text), len(data), _checksum(text, data))
    stream.write(frame + text)
    stream.write(data)


def _read_records(stream: BinaryIO, file_size: int) -> Iterator[tuple[dict[str, Any], bytes]]:
    """Yield the fields and the data of each record, and stop at the first that is torn."""
    while True:
        frame = stream.read(_FRAME.size)
        if len(frame) != _FRAME.size:
            return
        text_size, data_size, checksum = _FRAME.unpack(frame)
        bytes_left = file_size - stream.tell()
        # A crash may leave zeros, which read as an empty record with a correct checksum.
        if text_size == 0 or text_size + data_size > bytes_left:
            return
        text = stream.read(text_size)
        data = stream.read(data_size)
        if _checksum(text, data) != checksum:
            return
        yield json.loads(text), data


class Checkpoint:
    """An open, locked checkpoint file, and the stages that it holds by their index.

    Attributes:
        header: The first record of the file. After resuming it is the saved one, whose seed and
            instruction set the call must take over.
    """

    def __init__(
        self, path: PathLike, header: dict[str, Any], call: Fingerprint, any_seed: bool
    ) -> None:
        """Open the file of the call that `header` describes, or start it.

        With `any_seed` the user has fixed no seed, so a file with another seed is accepted.
        """
        if not isinstance(path, str | os.PathLike):
            raise InputError(f"checkpoint must be the path of a file, not {path!r}.")
        self.header = {"format": FORMAT, **header}
        self._path = Path(path)
        self._call = call
        self._stages: dict[int, Stage] = {}
        self._unsaved: set[int] = set()
        self._end = 0  # the offset after the last whole record
        self._next_save_time = time.monotonic() + _SECONDS_BETWEEN_SAVES
        self._has_warned = False
        try:
            self._open(any_seed)
        except InUse:
            raise InputError(
                f"The checkpoint {path} is in use by a job that is still running. Wait for that "
                "job or stop it, or choose another path."
            ) from None
        except OSError as error:
            raise InputError(f"Cannot use the checkpoint {path}: {error.strerror}.") from error

    def close(self) -> None:
        self._file.close()

    def resume(self, index: int, fresh: Stage) -> Stage:
        """Return the saved state of a stage. If there is none, adopt `fresh` and return that."""
        saved = self._stages.setdefault(index, fresh)
        is_same_job = saved.kernel == fresh.kernel and saved.units == fresh.units
        is_sound = saved.grain > 0 and 0 <= saved.done <= saved.units
        if not (is_same_job and is_sound and len(saved.result) == len(fresh.result)):
            raise self._refusal("does not match the stages of this call")
        return saved

    def saved_stage(self, index: int) -> Stage | None:
        return self._stages.get(index)

    def save(self, index: int, *, now: bool = False) -> None:
        """Note that a stage has changed, and write it if a save is due or if `now` is set."""
        self._unsaved.add(index)
        self.flush(now=now)

    def flush(self, *, now: bool) -> None:
        """Write the stages that have changed, if a save is due or if `now` is set."""
        start = time.monotonic()
        is_due = now or start >= self._next_save_time
        if not (self._unsaved and is_due):
            return
        try:
            self._end = self._write()
            self._unsaved.clear()
        except OSError as error:
            self._warn_once(error)
        end = time.monotonic()
        pause = max(_SECONDS_BETWEEN_SAVES, _WORK_PER_SAVE * (end - start))
        self._next_save_time = end + pause

    def _warn_once(self, error: OSError) -> None:
        if self._has_warned:
            return
        self._has_warned = True
        warn(
            f"Cannot save to the checkpoint {self._path}: {error.strerror}. "
            "What it holds is safe, and the job goes on."
        )

    def _refusal(self, reason: str) -> InputError:
        return InputError(
            f"The checkpoint {self._path} {reason}. It was left untouched; "
            "repeat the call that wrote it, or choose another path."
        )

    def _open(self, any_seed: bool) -> None:
        """Lock the file, and load or start it. If that fails, the lock is released."""
        self._file = LockedFile(self._path)
        try:
            if self._file.size:
                self._load(any_seed)
            else:
                self._end = self._file.write_at(0, self._write_all)
        except BaseException:
            self.close()
            raise

    def _load(self, any_seed: bool) -> None:
        with self._file.reader() as stream:
            if stream.read(len(MAGIC)) != MAGIC:
                raise self._refusal(_DAMAGED)
            try:
                self._load_records(stream, any_seed)
            except InputError:
                raise  # it is a ValueError too, but already says what is wrong
            except (StopIteration, AttributeError, KeyError, TypeError, ValueError):
                raise self._refusal(_DAMAGED) from None

    def _load_records(self, stream: BinaryIO, any_seed: bool) -> None:
        """Read the header and the snapshots. A later snapshot of a stage replaces an earlier."""
        records = _read_records(stream, self._file.size)
        saved_header, _ = next(records)
        self._check_header(saved_header, any_seed)
        self.header = saved_header
        self._end = stream.tell()
        for fields, data in records:
            index = fields.pop("stage")
            result = np.frombuffer(data, _DATA_TYPE).astype(np.float64)
            self._stages[index] = Stage(**fields, result=result)
            self._end = stream.tell()

    def _check_header(self, saved: dict[str, Any], any_seed: bool) -> None:
        if saved["format"] > FORMAT:
            raise self._refusal(f"has format {saved['format']}, which needs a newer netsway")
        if saved["measure"] != self.header["measure"]:
            raise self._refusal(f"belongs to {saved['measure']}")
        if not self._call.matches(saved):
            raise self._refusal("was written for another graph or other arguments")
        if saved["seed"] != self.header["seed"] and not any_seed:
            raise self._refusal(f"was written with {arg('rng', saved['seed'])}")

    def _write(self) -> int:
        """Append what is new, or rewrite a file that is mostly old. Returns the new size."""
        snapshot_bytes = sum(stage.size for stage in self._stages.values())
        if self._end > _MOST_SNAPSHOTS * snapshot_bytes:
            # A virus scanner may hold the file for a moment, and appending works even then.
            with suppress(PermissionError):
                return self._file.replace(self._write_all)
        if not self._file.has_its_name():  # it was deleted or moved while the job ran
            return self._file.replace(self._write_all)
        return self._file.write_at(self._end, self._write_unsaved)

    def _write_stage(self, stream: BinaryIO, index: int) -> None:
        stage = self._stages[index]
        fields = {
            "stage": index,
            "kernel": stage.kernel,
            "units": stage.units,
            "grain": stage.grain,
            "done": stage.done,
        }
        if stage.details:
            fields["details"] = stage.details
        _write_record(stream, fields, stage.result)

    def _write_unsaved(self, stream: BinaryIO) -> None:
        for index in sorted(self._unsaved):
            self._write_stage(stream, index)

    def _write_all(self, stream: BinaryIO) -> None:
        stream.write(MAGIC)
        _write_record(stream, self.header, np.empty(0))
        for index in self._stages:
            self._write_stage(stream, index)
