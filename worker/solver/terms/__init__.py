"""The search for orders with shop terms."""

from worker.solver.terms.search import TermsSearch

__all__ = ["TermsSearch"]
