"""Under ``ulimit -v`` the check passes or exits 2. It never hangs or looks like a failed rule.

No limit here is chosen to run out part of the way through. Which library would then be refused
differs from run to run, and some abort, as docs/checking.md says. So that shortage is staged.
"""

import subprocess
import sys

import pytest

from .test_check import configure

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on address space")

DOCUMENTED = 1024  # The megabytes that docs/checking.md asks for.
COMMAND = ("-m", "fa_rotations_priorimax", "check")

# Once the check has begun, leave less room than the working memory of either OpenBLAS.
SHORTAGE = """
import resource, sys
from pathlib import Path
from fa_rotations_priorimax.cli import check, main

reserve = check.reserve_for_linear_algebra

def run_short():
    reserve()
    import numpy as np
    from scipy.linalg.blas import dgemm

    used = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (used + 12 * 2**20,) * 2)
    square = np.ones((300, 300))
    print(dgemm(1.0, square @ square, square)[0, 0])
    np.ones(2**24)

check.reserve_for_linear_algebra = run_short
sys.exit(main(["check"]))
"""


def limited(megabytes, *arguments):
    configure('rotation = "varimax"')
    shell = ["sh", "-c", f'ulimit -v {megabytes * 1024}; exec "$@"', "sh"]
    command = [*shell, sys.executable, *arguments]
    return subprocess.run(command, capture_output=True, text=True, timeout=60)


@pytest.mark.slow
def test_the_documented_limit_is_enough(folder):
    run = limited(DOCUMENTED, *COMMAND)
    assert run.returncode == 0, run.stderr


def test_too_little_to_start_is_an_error(folder):
    run = limited(300, *COMMAND)
    assert (run.returncode, "The memory ran out" in run.stderr) == (2, True), run.stderr


@pytest.mark.slow
def test_a_later_shortage_spares_the_linear_algebra_and_is_an_error(folder):
    run = limited(DOCUMENTED, "-c", SHORTAGE)
    assert run.stdout.strip() == "90000.0", run.stderr
    assert (run.returncode, "The memory ran out" in run.stderr) == (2, True), run.stderr
