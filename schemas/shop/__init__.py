"""Orders with machines: their parts, their checks, and the plan that they are sent with."""
