"""What an output folder holds beside its runs: the resolved config and the machine."""

import json
import logging
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import yaml

from qapbench.core.errors import InputError
from qapbench.files.writing import replace_file

_log = logging.getLogger(__name__)


def combined(configs: Sequence[dict[str, Any]]) -> dict[str, Any]:
    """What the jobs have in common, and under `sweep` what each has of its own."""
    shared = {
        key: value
        for key, value in configs[0].items()
        if all(config[key] == value for config in configs)
    }
    own = [{key: config[key] for key in config if key not in shared} for config in configs]
    return shared | {"sweep": own} if any(own) else shared


def as_yaml(config: dict[str, Any]) -> str:
    try:
        data = json.loads(json.dumps(config))  # Without shared parts, YAML needs no anchors.
    except TypeError as error:
        raise InputError(f"a study's settings are stored, so they must be plain: {error}") from None
    return yaml.safe_dump(data, sort_keys=False, allow_unicode=True, default_flow_style=None)


def save_config(folder: Path, config: dict[str, Any], machine: dict[str, Any]) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        replace_file(folder / "config.yaml", as_yaml(config))
        replace_file(folder / "machine.json", json.dumps(machine, indent=2) + "\n")
    except OSError as error:
        cause = "it is a file" if isinstance(error, FileExistsError) else error.strerror
        raise InputError(f"cannot write to the output folder {folder}: {cause}") from None


def read_saved(path: Path) -> dict[str, Any]:
    """The content of config.yaml or machine.json. The runs can be reported without either."""
    if not path.exists():
        return {}
    try:
        data = yaml.safe_load(path.read_bytes())
    except (OSError, ValueError, yaml.YAMLError):
        data = None
    if not isinstance(data, dict):
        _log.warning("%s: ignored, as it cannot be read", path)
        return {}
    return data
