"""Takes the workbook out of a compound file, the wrapper of XLS, as [MS-CFB] lays it out.

xlrd can do this too, but it follows a circular chain of small sectors until memory runs out.
"""

import struct
from collections.abc import Sequence

from service.files.reading.containers.failures import damaged, password_protected

COMPOUND_SIGNATURE = b"\xd0\xcf\x11\xe0"
_NO_SECTOR = 0xFFFFFFFA  # From here on, a number marks an end or a gap.
_SMALL_SECTOR = 64
_SMALLEST_IN_LARGE_SECTORS = 4096
_ENTRY = struct.Struct("<64sH2x3I36xII4x")


def workbook_stream(content: bytes) -> bytes:
    """The workbook's records. Refuses a file with a password, which XLSX is also wrapped for."""
    (shift,) = struct.unpack_from("<H", content, 30)
    if shift not in (9, 12):
        raise damaged()
    size = 1 << shift
    sectors = content[size:]
    links = _links(content, size)
    first_of_directory, first_of_small_links = struct.unpack_from("<I8xI", content, 48)
    directory = _chain(sectors, size, links, first_of_directory)
    streams = _top_streams(directory)
    if "encryptedpackage" in streams:
        raise password_protected()
    first, length = streams.get("workbook") or streams["book"]
    if length >= _SMALLEST_IN_LARGE_SECTORS:
        return _chain(sectors, size, links, first)[:length]
    small_sectors = _chain(sectors, size, links, _ENTRY.unpack_from(directory)[5])
    small_links = _numbers(_chain(sectors, size, links, first_of_small_links))
    return _chain(small_sectors, _SMALL_SECTOR, small_links, first)[:length]


def _links(content: bytes, size: int) -> Sequence[int]:
    """For each sector, the one that follows it."""
    needed = len(content) // size // (size // 4) + 1  # However many the file claims.

    def sector(number: int) -> bytes:
        return content[(number + 1) * size : (number + 2) * size]

    holders = list(_numbers(content[76:512]))
    (more,) = struct.unpack_from("<I", content, 68)
    while more < _NO_SECTOR and len(holders) < needed:
        *listed, more = _numbers(sector(more).ljust(size, b"\xff"))
        holders += listed
    return _numbers(b"".join(map(sector, holders[:needed])))


def _chain(sectors: bytes, size: int, links: Sequence[int], number: int) -> bytes:
    pieces: list[bytes] = []
    while number < _NO_SECTOR:
        if len(pieces) * size > len(sectors):  # It runs in a circle.
            raise damaged()
        pieces.append(sectors[number * size : (number + 1) * size])
        number = links[number]
    return b"".join(pieces)


def _top_streams(directory: bytes) -> dict[str, tuple[int, int]]:
    """By name, the first sector and the length of each stream that is not an embedded object's."""
    streams, seen = {}, set()
    waiting = [_ENTRY.unpack_from(directory)[4]]
    while waiting:
        if (number := waiting.pop()) < _NO_SECTOR and number not in seen:
            seen.add(number)
            entry = _ENTRY.unpack_from(directory, number * _ENTRY.size)
            name, name_length, left, right, _, first, length = entry
            streams[name[: name_length - 2].decode("utf-16-le", "replace").lower()] = first, length
            waiting += left, right
    return streams


def _numbers(data: bytes) -> Sequence[int]:
    return struct.unpack_from(f"<{len(data) // 4}I", data)
