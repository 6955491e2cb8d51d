"""The cash of several orders together."""
