"""What workers and the clock do: claim, solve, store, recover and call back."""
