"""The Flask API. It validates and queues, and never solves."""
