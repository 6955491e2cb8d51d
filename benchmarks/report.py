"""How the benchmarks print, and how they fail."""

from collections.abc import Iterable
from pathlib import Path


def header(*titles: str) -> None:
    row(*titles)
    row(*["---"] * len(titles))


def row(*cells: object) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def duration(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 0.9995 else f"{seconds * 1000:.3g} ms"


def require(holds: bool, otherwise: str) -> None:
    if not holds:
        raise SystemExit(f"Wrong result: {otherwise}")


def share(outcomes: Iterable[bool]) -> str:
    counted = list(outcomes)
    return f"{sum(counted)} of {len(counted)}"


def peak_megabytes(process_id: int) -> int:
    """On Linux. Unlike getrusage, this does not count what the parent used before it started."""
    status = Path(f"/proc/{process_id}/status").read_text()
    return int(status.partition("VmHWM:")[2].split()[0]) // 1000
