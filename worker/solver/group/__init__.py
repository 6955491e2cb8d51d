"""Many orders on one credit line: adding their curves up, and planning them together."""
