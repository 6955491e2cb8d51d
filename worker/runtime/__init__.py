"""What every role needs: settings, logs, metrics, keys, addresses and the broker."""
