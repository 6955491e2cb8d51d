"""Counts the values of JSON text without building any of them."""

from functools import cached_property

_BLOCK_BYTES = 2**18
_UNMARKED = bytes(set(range(256)) - set(b'"[]{},:'))
_AS_ARRAYS = bytes.maketrans(b"{}", b"[]")


class JsonOutline:
    """A text's brackets, commas and colons outside its strings, with braces as brackets."""

    def __init__(self, text: bytes) -> None:
        if b"\\" in text:
            text = text.replace(b"\\\\", b"").replace(b'\\"', b"")
        outside, is_in_string = [], False
        for start in range(0, len(text), _BLOCK_BYTES):
            marks = text[start : start + _BLOCK_BYTES].translate(_AS_ARRAYS, _UNMARKED)
            # Two quotes in a row change nothing, and most strings have come to that.
            pieces = marks.replace(b'""', b"").split(b'"')
            outside.append(b"".join(pieces[is_in_string::2]))
            is_in_string ^= len(pieces) % 2 == 0
        self._marks = b"".join(outside)

    @cached_property
    def values(self) -> int:
        """The entries of all arrays and objects. An empty one counts as having one."""
        return self._marks.count(b",") + self._marks.count(b"[")

    @cached_property
    def keys(self) -> int:
        """The entries of all objects."""
        return self._marks.count(b":")

    def is_wider_than(self, entries: int) -> bool:
        """Tells whether one array or object has more entries than this."""
        import numpy as np  # Only for a large text, so that the command line starts quickly.

        # A depth may wrap round, but only far beyond what a parser accepts.
        depth, so_far = np.int16(0), np.zeros(2**16, np.int64)
        for start in range(0, len(self._marks), _BLOCK_BYTES):
            block = self._marks[start : start + _BLOCK_BYTES].translate(None, b":")
            marks = np.frombuffer(block, np.uint8)
            opens, closes = marks == ord("["), marks == ord("]")
            steps = opens.view(np.int8) - closes.view(np.int8)
            depths = (np.cumsum(steps, dtype=np.int16) + depth)[~closes]
            depth = np.add(depth, steps.sum(dtype=np.int16))
            # Sorted by depth, each bracket is followed by its own commas.
            by_depth = np.argsort(depths, kind="stable")
            depths, opens = depths[by_depth], opens[~closes][by_depth]
            firsts = np.flatnonzero(opens | (np.diff(depths, prepend=depths[:1] - 1) != 0))
            widths = np.diff(firsts, append=len(depths))
            widths += np.where(opens[firsts], 0, so_far[depths[firsts]])  # From earlier blocks.
            if widths.max(initial=0) > entries:
                return True
            so_far[depths[firsts]] = widths  # Of several at one depth, the last stays.
        return False


def values_at_most(text: bytes) -> int:
    """Bounds `JsonOutline.values` quickly, by counting inside strings too."""
    return text.count(b",") + text.count(b"[") + text.count(b"{")
