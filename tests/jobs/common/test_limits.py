"""Input past a limit is refused in bounded memory. The benchmarks time it."""

import pytest

from excesses import EXCESSES, check_within_a_gigabyte, write_excess


@pytest.mark.parametrize("name", EXCESSES)
def test_it_is_refused_in_one_line_within_a_gigabyte(tmp_path, name):
    done = check_within_a_gigabyte(write_excess(tmp_path, name))
    assert done.returncode == 2, done.stderr[-500:]
    [line] = done.stderr.splitlines()
    assert EXCESSES[name][2] in line
    assert len(line) < 400
