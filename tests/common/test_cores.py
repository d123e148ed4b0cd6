import os
from pathlib import Path

import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from clusterbench import cluster
from clusterbench.common import cores

SEEN = []


def notes_threads(points, k):
    SEEN.append({each["num_threads"] for each in threadpool_info() if each["user_api"] == "blas"})
    return points[:k]


@pytest.mark.parametrize(
    ("groups", "files", "expected"),
    [
        ("0::/", {"cpu.max": "150000 100000"}, 2),
        ("0::/", {"cpu.max": "max 100000"}, None),
        ("0::/a/b", {"a/cpu.max": "50000 100000", "a/b/cpu.max": "800000 100000"}, 1),
        ("3:cpu,cpuacct:/x", {"cpu/cpu.cfs_quota_us": "300", "cpu/cpu.cfs_period_us": "100"}, 3),
        ("3:cpu:/", {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100"}, None),
        ("", {}, None),
    ],
)
def test_a_containers_quota_is_read(tmp_path, groups, files, expected):
    files = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in (files | {"proc/self/cgroup": groups}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert cores.cpu_quota(tmp_path) == expected


def test_a_quota_limits_the_workers_and_the_threads(monkeypatch):
    monkeypatch.delenv("OMP_NUM_THREADS", raising=False)
    monkeypatch.setattr(cores, "_visible_cores", lambda: 64)
    monkeypatch.setattr(cores, "cpu_quota", lambda: 3)
    assert cores.available_cores() == cores.default_threads() == 3


def test_threads_limit_blas_for_the_while(cli):
    Path("data.csv").write_text("1\n2\n4\n")
    before = dict(os.environ)
    with cores.limited_threads(1), threadpool_limits(2, "blas"):
        cli(
            "cluster",
            "data.csv",
            "-k",
            2,
            "--threads",
            1,
            "--algorithm",
            "test_cores:notes_threads",
        )
        cluster([1, 2, 4], 2, "kmeans", threads=1, progress=lambda _: notes_threads([], 0))
        notes_threads([], 0)
    assert (SEEN[0], SEEN[-2], SEEN[-1]) == ({1}, {1}, {2})
    assert os.environ.get("OMP_NUM_THREADS") == before.get("OMP_NUM_THREADS")
