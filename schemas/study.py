"""A study: random orders in each cell of a grid. Amounts and ratios are in millionths."""

from itertools import product
from typing import Any

from msgspec import Struct

from schemas.fields import Count, Millionths, Several
from schemas.limits import Limits
from schemas.numbers import UNIT
from schemas.problems import over_limit
from schemas.validation import StrictSchema, load

_MOST_CASH = 10**9 * UNIT


class Cell(Struct, frozen=True):
    """One combination of a study's settings."""

    size: int
    opening_cash: int
    tolerance: int


class Study(Struct, frozen=True):
    """A grid of settings, and how many orders to draw in each cell. By default, the paper's."""

    sizes: tuple[int, ...] = (5, 20, 50, 100)
    opening_cash: tuple[int, ...] = (0, 100 * UNIT, 200 * UNIT)
    tolerances: tuple[int, ...] = (10_000, 50_000, 150_000)
    instances: int = 50
    seed: int = 0

    def cells(self) -> list[Cell]:
        """Lists every combination of the settings once."""
        axes = map(dict.fromkeys, (self.sizes, self.opening_cash, self.tolerances))
        return [Cell(*values) for values in product(*axes)]


class StudySchema(StrictSchema):
    """The fields of a study."""

    sizes = Several(Count(1, 10**9), least=1, most=20)
    opening_cash = Several(Millionths(least=-_MOST_CASH, most=_MOST_CASH), least=1, most=20)
    tolerances = Several(Millionths(least=0, most=1000 * UNIT), least=1, most=20)
    instances = Count(1, 10**9)
    seed = Count(-(2**63), 2**64)


_STUDY = StudySchema()


def load_study(document: Any, limits: Limits | None = None) -> Study:
    """Validates a study."""
    study = Study(**load(_STUDY, document))
    if limits and max(study.sizes) > limits.jobs:
        raise over_limit(f"An order may have {limits.jobs:,} jobs. Send smaller sizes.", "/sizes")
    jobs = study.instances * sum(cell.size for cell in study.cells())
    if limits and jobs > limits.batch_jobs:
        detail = f"This study has {jobs:,} jobs, and the limit is {limits.batch_jobs:,}."
        raise over_limit(f"{detail} Send fewer instances or a smaller grid.", "/instances")
    return study
