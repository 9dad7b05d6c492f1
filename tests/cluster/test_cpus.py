import pytest

from cluster.cpus import allowed_cpus

V1 = ("cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us")


def cpus_under(cgroup, files):
    (cgroup / "cpu").mkdir()
    for name, text in files.items():
        (cgroup / name).write_text(f"{text}\n")
    return allowed_cpus(cgroup)


@pytest.mark.parametrize(
    "files",
    [{"cpu.max": "150000 100000"}, {"cpu.max": "20000 100000"}, {V1[0]: 100000, V1[1]: 100000}],
)
def test_a_quota_is_rounded_down_but_never_to_nothing(tmp_path, files):
    assert cpus_under(tmp_path, files) == 1


@pytest.mark.parametrize("files", [{"cpu.max": "max 100000"}, {V1[0]: -1, V1[1]: 100000}])
def test_no_quota_leaves_every_cpu(tmp_path, files):
    assert cpus_under(tmp_path, files) == allowed_cpus(tmp_path / "no cgroup")
