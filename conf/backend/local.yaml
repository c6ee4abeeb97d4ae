# Threads on this machine for built-in strategies, and processes for plug-ins.
name: local
