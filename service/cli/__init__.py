"""The `cashline` command."""
