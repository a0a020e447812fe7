"""The ways in which a call can fail, each with its status code. Messages are shown to the caller."""

from typing import ClassVar

from google.rpc import code_pb2


class ServiceError(Exception):
    """A failure that the caller is told about in so many words."""

    code: ClassVar[int] = code_pb2.INTERNAL


class WorkerCrashedError(ServiceError):
    """The process that did the work died, or the work raised something unforeseen."""


class NotFoundError(ServiceError):
    code = code_pb2.NOT_FOUND


class AlreadyExistsError(ServiceError):
    code = code_pb2.ALREADY_EXISTS


class PreconditionError(ServiceError):
    code = code_pb2.FAILED_PRECONDITION


class ExhaustedError(ServiceError):
    code = code_pb2.RESOURCE_EXHAUSTED


class UnavailableError(ServiceError):
    code = code_pb2.UNAVAILABLE


class ShuttingDownError(UnavailableError):
    def __init__(self) -> None:
        super().__init__("The server is shutting down.")


class DeadlineError(ServiceError):
    code = code_pb2.DEADLINE_EXCEEDED


class UnimplementedError(ServiceError):
    code = code_pb2.UNIMPLEMENTED


class UnauthenticatedError(ServiceError):
    code = code_pb2.UNAUTHENTICATED


class PermissionDeniedError(ServiceError):
    code = code_pb2.PERMISSION_DENIED
