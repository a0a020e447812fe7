"""Planners' files, in and out."""
