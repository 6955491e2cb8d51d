"""Runs of many orders: split into parts that any worker may take, and then summed up."""
