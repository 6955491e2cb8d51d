"""The file in which a role's processes keep their counts.

It has no name, so no cleaner can take it and no kill can leave it behind. Children inherit it
open. Each process locks a region of it for as long as it lives, and a later process counts on in
the region of a dead one. So the file is only as large as the most processes alive at once.
"""

import errno
import fcntl
import mmap
import os
import struct
import tempfile
import threading
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from itertools import count

_VARIABLE = "_CASHLINE_METRIC_FILE"  # Its descriptor and inode.
_REGION_BYTES = 2**22  # Mostly a hole, which takes no room.
# A region is its used bytes and then entries: a key's length, the key padded to 8, and a value.
_LENGTH, _VALUE = struct.Struct("q"), struct.Struct("d")


@cache
def metric_file() -> int:
    """The descriptor of the inherited file, or else of a new one that children will inherit."""
    with suppress(KeyError, ValueError, OSError):
        descriptor, inode = map(int, os.environ[_VARIABLE].split(":"))
        if os.fstat(descriptor).st_ino == inode:
            return descriptor
    with tempfile.TemporaryFile() as file:
        descriptor = os.dup(file.fileno())
    os.environ[_VARIABLE] = f"{descriptor}:{os.fstat(descriptor).st_ino}"
    return descriptor


def add(*amounts: tuple[bytes, float]) -> None:
    """Adds each amount to the count that has its key."""
    with _Region.lock:
        region = _own_region()
        for key, amount in amounts:
            region.add(key, amount)


def totals() -> dict[bytes, float]:
    """Adds up the counts of all processes, living and dead."""
    file = metric_file()
    sums: defaultdict[bytes, float] = defaultdict(float)
    for start in range(0, os.fstat(file).st_size, _REGION_BYTES):
        (used,) = _LENGTH.unpack(os.pread(file, _LENGTH.size, start))
        content = os.pread(file, _LENGTH.size + used, start)
        for key, place in _entries(content, used):
            sums[key] += _VALUE.unpack_from(content, place)[0]
    return sums


class _Region:
    """The part of the file that this process alone writes."""

    lock = threading.Lock()

    def __init__(self, file: int) -> None:
        start = next(start for start in count(0, _REGION_BYTES) if _claims(file, start))
        os.pwrite(file, b"\0", start + _REGION_BYTES - 1)  # Unlike truncating, it never shrinks.
        # Closing this map would close a descriptor of the file, and so give up the claim.
        self._map = mmap.mmap(file, _REGION_BYTES, offset=start)
        # Through these, a number is written in one step, so that no reader sees half of it.
        self._lengths = memoryview(self._map).cast("q")
        self._values = memoryview(self._map).cast("d")
        self._places = dict(_entries(self._map, self._lengths[0]))

    def add(self, key: bytes, amount: float) -> None:
        place = self._places.get(key) or self._append(key)
        self._values[place // _VALUE.size] += amount

    def _append(self, key: bytes) -> int:
        entry = _LENGTH.pack(len(key)) + key.ljust(_padded(len(key))) + _VALUE.pack(0)
        start = _LENGTH.size + self._lengths[0]
        self._map[start : start + len(entry)] = entry
        self._lengths[0] += len(entry)  # Last, so that a kill leaves no half entry.
        place = self._places[key] = start + len(entry) - _VALUE.size
        return place


@cache
def _own_region() -> _Region:
    if not _claimed:
        os.register_at_fork(after_in_child=_forget_region)
    _claimed.append(_Region(metric_file()))
    return _claimed[-1]


_claimed: list[_Region] = []  # With those of a forked process's parents, which must stay open.


def _forget_region() -> None:
    _Region.lock = threading.Lock()
    _own_region.cache_clear()


def _claims(file: int, start: int) -> bool:
    """Tries for a lock that a fork does not inherit, and that ends with the process."""
    try:
        fcntl.lockf(file, fcntl.LOCK_EX | fcntl.LOCK_NB, 1, start)
    except OSError as error:
        if error.errno not in (errno.EACCES, errno.EAGAIN):
            raise
        return False
    return True


def _entries(region: bytes | mmap.mmap, used: int) -> Iterator[tuple[bytes, int]]:
    """Yields each key, with the place of its value."""
    start = _LENGTH.size
    while start < _LENGTH.size + used:
        (length,) = _LENGTH.unpack_from(region, start)
        start += _LENGTH.size
        yield region[start : start + length], start + _padded(length)
        start += _padded(length) + _VALUE.size


def _padded(length: int) -> int:
    return length + -length % _VALUE.size
