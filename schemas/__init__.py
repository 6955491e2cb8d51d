"""What crosses the service's boundary: frozen types, their schemas, and the limits."""
