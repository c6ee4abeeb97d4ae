#!/bin/sh
# Makes .venv, unless it exists with the right interpreter. `make` calls this before any target.
#
# The argument is the interpreter to use. If it is empty, .venv keeps the one that it has, and a new
# .venv gets the first supported one on the PATH.
set -eu

versions="3.14 3.13 3.12 3.11" # as requires-python in pyproject.toml

# Prints the real path and version of an interpreter, or nothing if it is missing or unsupported.
identify() {
    "$1" -c '
import os, sys
version = "%d.%d" % sys.version_info[:2]
if version in sys.argv[1:]:
    print(os.path.realpath(sys._base_executable), version)
' $versions 2>/dev/null || true
}

if [ -n "${1:-}" ]; then
    chosen=$(identify "$1")
    problem="PYTHON=$1 is not a supported interpreter"
else
    for candidate in .venv/bin/python python3 $(printf 'python%s ' $versions) python; do
        chosen=$(identify "$candidate")
        [ -z "$chosen" ] || break
    done
    problem="there is no supported Python on the PATH"
fi
if [ -z "$chosen" ]; then
    echo "error: $problem; qapbench needs one of $versions, as in: make PYTHON=/path/to/python" >&2
    exit 1
fi

if [ "$chosen" != "$(identify .venv/bin/python)" ]; then
    echo "Making .venv with ${chosen% *}"
    "${chosen% *}" -m venv --clear .venv || { rm -rf .venv; exit 1; }
fi
[ -f .venv/interpreter ] || echo "$chosen" > .venv/interpreter
