"""What one header or one cell may mean, whatever file it stands in."""
