"""Large values are stored as JSON compressed with Zstandard."""

import zstandard


def pack(json: bytes) -> bytes:
    return zstandard.compress(json, level=3)


def unpack(blob: bytes) -> bytes:
    return zstandard.decompress(blob)
