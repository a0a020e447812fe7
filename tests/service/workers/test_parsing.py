import subprocess
import sys

import pytest

# In a process of its own, since the limit is the whole process's.
PROGRAM = """
import resource
from paysched.v1.instance_pb2 import Instance
from paysched_service.workers import parsing
from paysched_solver import InvalidInputError

in_use = next(int(line.split()[1]) for line in open("/proc/self/status") if line.startswith("VmData")) * 2**10
parsing._LEAST_ALLOWANCE = in_use + 20 * 2**20
before = resource.getrlimit(resource.RLIMIT_DATA)
for count in (1000, 1_500_000):
    try:
        parsing.{function}(({content}, Instance), None)
        print("read")
    except InvalidInputError as error:
        print("memory" in str(error))
assert resource.getrlimit(resource.RLIMIT_DATA) == before
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the limit")
@pytest.mark.parametrize(
    ("function", "content"),
    [("try_binary", r"b'\x1a\x00' * count"), ("read_json", """b'{"activities": [' + b'{},' * count + b'{}]}'""")],
    ids=["binary", "json"],
)
def test_a_request_of_countless_empty_activities_is_refused(function, content):
    program = PROGRAM.format(function=function, content=content)
    ran = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=False)
    assert (ran.returncode, ran.stdout.split()) == (0, ["read", "True"]), ran.stderr
