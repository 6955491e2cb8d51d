"""Finds the table in a grid: its header, its columns, and the lines around it."""
