"""The methods that both clients have. Each client says how it waits for the answers."""

from collections.abc import Callable, Coroutine
from dataclasses import dataclass
from functools import wraps
from typing import TYPE_CHECKING, Any, Concatenate, Generic, ParamSpec, TypeVar, overload

from paysched_client import _calls, _feeds
from paysched_client._calls import Answer, Call
from paysched_client._connection import Connection, Stubs
from paysched_client._feeds import Feed

if TYPE_CHECKING:
    from paysched_client._asyncio import AsyncClient, AsyncStream
    from paysched_client._blocking import Client, Stream

P = ParamSpec("P")
C = TypeVar("C", bound="Methods")
Describe = Callable[..., Any]


@dataclass
class _Answered(Generic[P, Answer]):
    """A method that waits for the answer of a call, or for the end of a stream."""

    describe: Callable[Concatenate[Stubs, P], Call[Answer] | Feed[Answer]]

    if TYPE_CHECKING:

        @overload
        def __get__(self, client: Client, owner: Any) -> Callable[P, Answer]: ...
        @overload
        def __get__(self, client: AsyncClient, owner: Any) -> Callable[P, Coroutine[Any, Any, Answer]]: ...
        @overload
        def __get__(self, client: None, owner: Any) -> Callable[..., Any]: ...
        def __get__(self, client: Any, owner: Any) -> Any: ...


@dataclass
class _Streamed(Generic[P, Answer]):
    """A method that gives a stream at once."""

    describe: Callable[Concatenate[Stubs, P], Feed[Answer]]

    if TYPE_CHECKING:

        @overload
        def __get__(self, client: Client, owner: Any) -> Callable[P, Stream[Answer]]: ...
        @overload
        def __get__(self, client: AsyncClient, owner: Any) -> Callable[P, AsyncStream[Answer]]: ...
        @overload
        def __get__(self, client: None, owner: Any) -> Callable[..., Any]: ...
        def __get__(self, client: Any, owner: Any) -> Any: ...


class Methods(Connection):
    """`with_methods` turns these into a client's own functions. Their `__get__` only gives their types."""

    solve = _Answered(_feeds.solve)
    start_solve = _Streamed(_feeds.solve)
    validate = _Answered(_calls.validate)
    evaluate = _Answered(_calls.evaluate)
    import_plan = _Answered(_calls.import_plan)
    export_plan = _Answered(_calls.export_plan)
    trace_frontier = _Answered(_calls.trace_frontier)
    compare_terms = _Answered(_calls.compare_terms)
    advise = _Answered(_feeds.advise)
    start_advise = _Streamed(_feeds.advise)
    create_job = _Answered(_calls.create_job)
    get_job = _Answered(_calls.get_job)
    list_jobs = _Answered(_calls.list_jobs)
    watch_job = _Streamed(_feeds.watch_job)
    stop_job = _Answered(_calls.stop_job)
    delete_job = _Answered(_calls.delete_job)


def with_methods(answering: Callable[[Describe], Describe], stream: type) -> Callable[[type[C]], type[C]]:
    """A class decorator. `answering` makes a method that waits, and `stream` is the class of the client's streams."""

    def streaming(describe: Describe) -> Describe:
        return lambda self, /, *args, **kwargs: stream(self, describe(self._stubs, *args, **kwargs))

    def decorate(client: type[C]) -> type[C]:
        for name, method in vars(Methods).items():
            if isinstance(method, _Answered | _Streamed):
                make = answering if isinstance(method, _Answered) else streaming
                setattr(client, name, wraps(method.describe)(make(method.describe)))
        return client

    return decorate
