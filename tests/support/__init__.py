"""What the tests share: orders, an independent oracle, and real processes."""
