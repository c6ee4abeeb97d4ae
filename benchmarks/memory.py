"""The memory that a process has needed."""

from pathlib import Path


def peak_megabytes():
    """Of this process alone. `getrusage` would count what its parent held when it was started."""
    lines = Path("/proc/self/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith("VmHWM")) * 1024 / 1e6
