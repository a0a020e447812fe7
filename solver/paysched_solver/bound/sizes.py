"""The sizes past which the relaxation would take more memory than a solve should."""

MOST_RESOURCE_DAYS = 3_000_000
MOST_RESOURCE_MODES = 100_000_000
MOST_LAG_DAYS = 20_000_000
MOST_WORKED_DAYS = 3_000_000
MOST_MODE_DAYS = 100_000  # Of one activity.
MOST_CELLS = 30_000_000  # Of one activity's dynamic program.
MOST_ARCS = 8_000_000


class TooLargeError(Exception):
    """Its message is the reason why there is no bound."""


def check_size(count: int, most: int, what: str) -> None:
    if count > most:
        raise TooLargeError(f"The plan is too large for a bound: it has {count:,} {what}, and the limit is {most:,}.")
