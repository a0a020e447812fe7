"""How a command ends when it cannot do its work."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import paysched_client
from paysched.v1.finding_pb2 import Finding
from paysched_service.cli.terminal import note
from paysched_service.cli.wording import finding_text
from paysched_solver.model import InvalidInputError

NO_SCHEDULE = 1
BAD_INPUT = 2
UNREACHABLE = 3

_ADVICE = {
    paysched_client.UnavailableError: "Check that this is the gRPC port of `paysched serve`, and whether to use --tls.",
    paysched_client.AccessDeniedError: "Give your key in PAYSCHED_API_KEY, or with --api-key.",
}


class CommandError(Exception):
    """Ends the command with a message and an exit code."""

    def __init__(self, message: str, exit_code: int = BAD_INPUT, faults: Iterable[Finding] = ()) -> None:
        super().__init__(message)
        self.exit_code = exit_code
        self.faults = list(faults)


@contextmanager
def blaming(source: object) -> Iterator[None]:
    """Names the file that any faults found inside belong to."""
    try:
        yield
    except InvalidInputError as error:
        raise CommandError(f"cannot use {source}", faults=error.faults) from error


@contextmanager
def exit_on_error() -> Iterator[None]:
    """Turns each failure that a user can cause into a message and an exit code."""
    try:
        yield
    except CommandError as error:
        raise _exit(str(error), error.exit_code, error.faults) from None
    except InvalidInputError as error:
        raise _exit("the input is not valid", BAD_INPUT, error.faults) from None
    except paysched_client.InvalidRequestError as error:
        raise _exit("the input is not valid" if error.faults else str(error), BAD_INPUT, error.faults) from None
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
