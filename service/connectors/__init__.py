"""Programs that join an ERP to Cashline, through the public API of each."""
