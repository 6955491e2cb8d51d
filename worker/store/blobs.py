"""Large values are stored as JSON compressed with Zstandard."""

import zstandard


def pack(json: bytes) -> bytes:
    """Compresses JSON for storing."""
    return zstandard.compress(json, level=3)


def unpack(blob: bytes) -> bytes:
    """Gives back the JSON that was stored."""
    return zstandard.decompress(blob)
