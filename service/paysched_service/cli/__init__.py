"""The `paysched` command. Whatever is slow to import is imported by the command that needs it."""

from paysched_service.cli.app import main

__all__ = ["main"]
