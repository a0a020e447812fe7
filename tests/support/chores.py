"""Small pieces of work for tests of the worker pool. Workers find them by importing this module."""

import os
import time

from paysched.v1.finding_pb2 import Finding
from paysched_solver.model import InvalidInputError


def prepare(_on_compile):
    pass


def prepare_for_ever(on_compile):
    on_compile()
    time.sleep(120)


def fail_to_prepare(_on_compile):
    raise RuntimeError("no kernels today")


def whoami(_request, _context):
    return os.getpid(), os.getppid()


def until_stopped(_request, context):
    context.progress(os.getpid())
    context.checkpoint("best so far")
    while not context.should_stop():
        time.sleep(0.005)
    return "stopped"


def deaf(_request, context):
    context.progress(os.getpid())
    time.sleep(120)


def refuse(_request, _context):
    raise InvalidInputError([Finding(code="NO", field="here", message="Not so.")])


def blunder(_request, _context):
    raise KeyError("a private detail")
