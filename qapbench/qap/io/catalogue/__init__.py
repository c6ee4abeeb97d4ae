"""The named instances: the facts about them in `entries`, and their sources in `fetch`."""
