"""Solves runs: the Celery workers, the store that they share with the API, and the solver."""
