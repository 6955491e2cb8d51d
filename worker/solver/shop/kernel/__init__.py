"""The compiled core of the search for shops. Times are in ticks, and starts in working time."""
