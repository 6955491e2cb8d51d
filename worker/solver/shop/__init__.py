"""The search for shops."""
