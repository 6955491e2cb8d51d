"""Writes a result to the file that --output names."""

import os
from collections.abc import Collection
from pathlib import Path

from service.cli.exits import BadInputError, FailedError


def check_output(path: Path | None, suffixes: Collection[str]) -> None:
    """Before any work, so that none is wasted."""
    if path is None:
        return
    if path.suffix.lower() not in suffixes:
        raise BadInputError(f"--output {path}: end the name in one of {', '.join(suffixes)}.")
    if not os.access(path.parent, os.W_OK):
        raise BadInputError(
            f"--output {path}: cannot write in {path.parent}. Choose another folder."
        )


def write_output(path: Path, content: bytes) -> None:
    """Whole or not at all, since another program may be waiting to pick the file up."""
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    except OSError as error:
        draft.unlink(missing_ok=True)
        raise FailedError(f"Cannot write {path}: {error.strerror}. Choose another.") from None
