"""Orders in, schedules out. No I/O and no framework; docs/solver.md has the method."""
