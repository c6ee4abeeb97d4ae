"""Where QAPLIB's instances come from. `fetch.fetch` tries each source in turn."""
