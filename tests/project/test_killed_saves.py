import os
import random
import signal
import time
from dataclasses import replace

import pytest

from core.project.file import open_project, save_project
from tests.project.test_file import KEPT


@pytest.mark.skipif(not hasattr(os, "fork"), reason="a fresh interpreter for each kill would take minutes")
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_100_kills_in_mid_save_each_leave_the_old_or_the_new_project(tmp_path):
    old = replace(open_project(KEPT / "format-1.screenlens"), fit=None)
    projects, path, whole = (old, old.with_options("missed", lost=1)), tmp_path / "p.screenlens", []
    for project in projects:
        started = time.perf_counter()
        save_project(project, path)
        one_save = time.perf_counter() - started
        whole.append(path.read_bytes())
    moments, left = random.Random(1), set()
    for _ in range(100):
        saving, tell_parent = os.pipe()
        if not (child := os.fork()):
            try:
                for turn in range(1000):
                    save_project(projects[turn % 2], path)
                    os.write(tell_parent, b".")
            finally:
                os._exit(0)
        os.read(saving, 1)
        time.sleep(moments.uniform(0, 3 * one_save))
        os.kill(child, signal.SIGKILL)
        os.waitpid(child, 0)
        for end in (saving, tell_parent):
            os.close(end)
        left.add(path.read_bytes())
    assert left == set(whole)
