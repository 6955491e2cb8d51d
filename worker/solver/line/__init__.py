"""The search for the bare model: one line, and no terms."""
