"""Puts the server together, starts it and stops it."""

from paysched_service.server.lifecycle import Server, run, serving

__all__ = ["Server", "run", "serving"]
