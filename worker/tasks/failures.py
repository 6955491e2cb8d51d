"""The errors that work can end in, other than a bad request."""

from schemas.problems import ProblemError, ProblemType
from worker.runtime.logs import log

MOST_ATTEMPTS = 3


def refuse_exhausted(attempt: int) -> None:
    if attempt > MOST_ATTEMPTS:
        detail = (
            f"A worker died on each of {MOST_ATTEMPTS} attempts at this order. "
            "Check the workers' memory and logs, then send it again."
        )
        raise ProblemError(ProblemType.ATTEMPTS_EXHAUSTED, detail)


def as_problem(error: Exception) -> ProblemError:
    if isinstance(error, ProblemError):
        return error
    log.error("solving raised an error", exc_info=error)
    detail = "Solving failed. Report this run's id: the worker's log has the cause."
    return ProblemError(ProblemType.INTERNAL, detail)
