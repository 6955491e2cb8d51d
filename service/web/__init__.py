"""What people look at: the charts and the planner's page."""
