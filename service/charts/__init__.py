"""SVG charts that serve both as files and inside the page."""
