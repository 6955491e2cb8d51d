"""The search for orders with terms."""

from worker.solver.terms.search import TermsSearch

__all__ = ["TermsSearch"]
