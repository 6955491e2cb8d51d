"""Writes the settled rows, and the other sheets, as the JSON of orders."""
