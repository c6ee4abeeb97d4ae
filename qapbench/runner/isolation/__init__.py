"""Runs plug-ins in a child process, so that a crash or a hang fails only one run.

`parent` starts that process and watches it. `child` is the code that runs in it.
"""
