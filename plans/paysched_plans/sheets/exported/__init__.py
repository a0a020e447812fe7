"""Tables as planning programs export them, with summaries, progress, and times within a day.

Their rows become a `Project`, which is put on whole days as the programs' own files are.
"""
