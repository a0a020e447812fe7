"""Turns a project in hours into an instance in days, with the file's own dates as its baseline."""
