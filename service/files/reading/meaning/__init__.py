"""Settles what a table's cells mean together: formats, units, amounts, and which rows count."""
