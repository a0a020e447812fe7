"""Worker processes, which do everything that would otherwise hold up the event loop."""
