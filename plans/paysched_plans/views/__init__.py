"""A result for Python programs and notebooks: its tables and its Gantt chart."""
