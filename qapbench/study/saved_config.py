"""What an output folder holds beside its runs: the resolved config and the machine."""

import json
import logging
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import yaml

from qapbench.core.errors import InputError
from qapbench.core.keys import mapping
from qapbench.files.writing import replace_file
from qapbench.registry import problems_keys

_log = logging.getLogger(__name__)


def combined(configs: Sequence[dict[str, Any]]) -> dict[str, Any]:
    """What the jobs have in common, and under `sweep` what each has of its own."""
    shared = {
        key: value
        for key, value in configs[0].items()
        if all(key in config and config[key] == value for config in configs)
    }
    own = [{key: config[key] for key in config if key not in shared} for config in configs]
    return shared | {"sweep": own} if any(own) else shared


def jobs_in(config: dict[str, Any]) -> list[dict[str, Any]]:
    """Undoes `combined`."""
    shared = {key: value for key, value in config.items() if key != "sweep"}
    parts = config.get("sweep")
    return (
        [shared | mapping("sweep", part) for part in parts] if isinstance(parts, list) else [shared]
    )


def as_yaml(config: dict[str, Any]) -> str:
    try:
        data = json.loads(json.dumps(config))  # Without shared parts, YAML needs no anchors.
    except TypeError as error:
        raise InputError(f"a study's settings are stored, so they must be plain: {error}") from None
    # JSON makes text of a key, and would turn the index 0 of `fixed` into the label "0".
    for job, copy in zip(
        [config, *config.get("sweep", ())], [data, *data.get("sweep", ())], strict=True
    ):
        for name, key in problems_keys().items():
            if key.form == "labels" and isinstance(job.get(name), dict):
                copy[name] = dict(zip(job[name], copy[name].values(), strict=True))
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
