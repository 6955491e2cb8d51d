"""Spreadsheets: reading orders from them, and writing results to them."""
