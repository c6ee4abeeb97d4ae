"""Where instances and solutions come from: files, the public catalogue and generators."""
