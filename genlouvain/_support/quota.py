"""The CPU quota of a container or a service, from Linux's control groups."""

import re
import time
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path, PurePosixPath


def cpu_quota() -> int | None:
    """`read_quota` of this process, read at most once a second."""
    return _quota_during(int(time.monotonic()))


@lru_cache(maxsize=1)
def _quota_during(second: int) -> int | None:
    return read_quota(Path("/proc/self"))


def read_quota(process: Path) -> int | None:
    """The cores' worth of time, rounded up, that the tightest group around a process allows."""
    try:
        quotas = [_quota_in(folder) for folder in _enclosing_groups(process)]
    except (OSError, ValueError, IndexError):  # not Linux, or a sandbox's imitation of it
        return None
    return min(filter(None, quotas), default=None)


def _enclosing_groups(process: Path) -> Iterator[Path]:
    """The folders of the process's CPU group and of those above it, as far as they are mounted."""
    groups = {}
    for line in _lines(process / "cgroup"):
        _, controllers, path = line.split(":", 2)
        if not controllers or "cpu" in controllers.split(","):
            groups["cgroup" if controllers else "cgroup2"] = PurePosixPath(path)
    for line in _lines(process / "mountinfo"):
        fields = line.split(" ")
        kind, options = fields[-3], fields[-1].split(",")
        if kind not in groups or (kind == "cgroup" and "cpu" not in options):
            continue
        root, mount = map(_unescaped, fields[3:5])
        # A container may be shown its group's name on the host, and only that group's folder.
        is_below = groups[kind].is_relative_to(root)
        group = groups[kind].relative_to(root) if is_below else PurePosixPath()
        if ".." not in group.parts:
            yield from (Path(mount, folder) for folder in (group, *group.parents))


def _quota_in(folder: Path) -> int | None:
    for names in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):  # version 2, then 1
        try:
            words = " ".join((folder / name).read_text() for name in names).split()
            quota, period = map(int, words)
        except (OSError, ValueError):  # the other version, or "max"
            continue
        if quota > 0 and period > 0:
            return -(-quota // period)
    return None


def _lines(path: Path) -> list[str]:
    return path.read_text(errors="surrogateescape").splitlines()


def _unescaped(path: str) -> str:
    return re.sub(r"\\([0-7]{3})", lambda match: chr(int(match[1], 8)), path)
