"""How a command ends when it cannot do its work."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import paysched_client
from paysched.v1.finding_pb2 import Finding
from paysched_plans.field_paths import plain_fault
from paysched_service.cli.terminal import note
from paysched_service.cli.wording import finding_text
from paysched_solver.model import InvalidInputError

NO_SCHEDULE = 1
BAD_INPUT = 2
UNREACHABLE = 3

_NOT_VALID = "the input is not valid"
_ADVICE = {
    paysched_client.UnavailableError: "Check that this is the gRPC port of `paysched serve`, and whether to use --tls.",
    paysched_client.AccessDeniedError: "Give your key in PAYSCHED_API_KEY, or with --api-key.",
}


class CommandError(Exception):
    """Ends the command with a message and an exit code. `shows_paths` is for faults in what the user wrote as JSON."""

    def __init__(
        self, message: str, exit_code: int = BAD_INPUT, faults: Iterable[Finding] = (), *, shows_paths: bool = True
    ) -> None:
        super().__init__(message)
        self.exit_code = exit_code
        self.faults = list(faults)
        self.shows_paths = shows_paths


@contextmanager
def blaming(source: object, *, shows_paths: bool = True) -> Iterator[None]:
    """Names the file that any faults found inside belong to."""
    try:
        yield
    except InvalidInputError as error:
        raise CommandError(f"cannot use {source}", faults=error.faults, shows_paths=shows_paths) from error


@contextmanager
def refused_as(*, shows_paths: bool) -> Iterator[None]:
    """Takes the faults for which the solver or a server refuses a plan that has been read."""
    try:
        yield
    except (InvalidInputError, paysched_client.InvalidRequestError) as error:
        if not error.faults:
            raise
        raise CommandError(_NOT_VALID, faults=error.faults, shows_paths=shows_paths) from error


@contextmanager
def exit_on_error() -> Iterator[None]:
    """Turns each failure that a user can cause into a message and an exit code."""
    try:
        yield
    except CommandError as error:
        faults = error.faults if error.shows_paths else map(plain_fault, error.faults)
        raise _exit(str(error), error.exit_code, faults) from None
    except InvalidInputError as error:
        raise _exit(_NOT_VALID, BAD_INPUT, error.faults) from None
    except paysched_client.InvalidRequestError as error:
        raise _exit(_NOT_VALID if error.faults else str(error), BAD_INPUT, error.faults) from None
    except (paysched_client.NotFoundError, paysched_client.ConflictError) as error:
        raise _exit(str(error), BAD_INPUT) from None
    except paysched_client.PayschedError as error:
        ending = _exit(str(error), UNREACHABLE)
        if advice := _ADVICE.get(type(error)):
            note(advice)
        raise ending from None
    except OSError as error:  # Such as standard output on a full disk.
        raise _exit(str(error), BAD_INPUT) from None


def _exit(message: str, exit_code: int, faults: Iterable[Finding] = ()) -> SystemExit:
    note(f"Error: {message}", "bold red")
    for fault in faults:
        note(f"  {finding_text(fault)} [{fault.code}]")
    return SystemExit(exit_code)
