"""Orders from spreadsheets, and results back into them."""
