"""Takes the figures of a batch apart, down to single payments."""
