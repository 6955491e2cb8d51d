"""Problems with a file as a whole."""

from schemas.problems import Fault, ProblemError, ProblemType, invalid


def unreadable(
    detail: str,
    row: int | None = None,
    parameter: str | None = None,
    choices: tuple[str, ...] | None = None,
) -> ProblemError:
    fault = Fault("unreadable", detail, parameter=parameter, choices=choices, row=row)
    return ProblemError(ProblemType.UNREADABLE, fault.sentence if row else detail, fault)


def too_large(detail: str) -> ProblemError:
    return ProblemError(ProblemType.TOO_LARGE, detail, Fault("over_limit", detail))


def too_many_rows(most_jobs: int) -> ProblemError:
    detail = f"The file has too many rows: the limit is {most_jobs:,} jobs. Split it."
    return invalid(Fault("over_limit", detail))
