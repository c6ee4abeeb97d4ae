"""Has Hydra compose a job's config from the defaults, an experiment and the overrides."""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, cast

from hydra import compose, initialize_config_dir
from hydra.core.config_store import ConfigStore
from hydra.core.global_hydra import GlobalHydra
from hydra.errors import HydraException
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from qapbench.cli.overrides import CHOICES, Overrides
from qapbench.cli.quoting import literal
from qapbench.core.errors import InputError, unknown
from qapbench.study.experiments import find_experiment, packaged, read_experiment
from qapbench.study.request import Request


@dataclass(frozen=True)
class Composition(Request):
    words: list[str]
    """The overrides as Hydra read them."""


@contextmanager
def hydra_session() -> Iterator[None]:
    try:
        with initialize_config_dir(str(packaged("conf")), job_name="qapbench", version_base="1.3"):
            yield
    except (HydraException, OmegaConfBaseException) as error:
        raise InputError("\n".join(str(error).strip().splitlines()[:2])) from None


def compose_words(words: list[str]) -> DictConfig:
    return compose("config", words, return_hydra_config=True)


def compose_job(overrides: Overrides) -> Composition:
    path = find_experiment(overrides["experiment"]) if "experiment" in overrides else None
    experiment = read_experiment(path) if path else {}
    words = [_register(path, experiment)] if path else []
    words += [_word(key, value) for key, value in overrides.items() if key != "experiment"]
    composed = compose_words(words)

    # A file's text is never interpolated, so that a command's `${x}` reaches its program.
    config = {str(key): _plain(composed, str(key)) for key in composed if key != "hydra"}
    config["output"] = composed.output
    keys = [key for key in overrides if key not in CHOICES and not key.startswith("hydra")]
    given = {key: _resolved(composed, key) for key in keys}
    for key, value in given.items():
        *parents, leaf = key.split(".")
        node = config
        for parent in parents:
            node = node[parent]
        node[leaf] = value
    given |= {key: overrides[key] for key in (*CHOICES, "hydra/launcher") if key in overrides}
    return Composition(config, given, path.stem if path else None, experiment, words)


def _register(path: Path, experiment: dict[str, Any]) -> str:
    name = "file_" + hashlib.sha256(bytes(path)).hexdigest()[:12]
    ConfigStore.instance().store(name, experiment, group="experiment", package="_global_")
    return f"+experiment={name}"


def _word(key: str, value: str) -> str:
    if key in CHOICES:
        options = [file.stem for file in (packaged("conf") / key).glob("*.yaml")]
        if value in options:
            return f"{key}={value}"
        if key == "solver":  # A plug-in has no file of defaults.
            return f"++solver.name={literal(value)}"
        raise unknown(key, value, options)
    if key.startswith("hydra/"):
        options = GlobalHydra.instance().config_loader().get_group_options(key)
        if value not in options:
            raise unknown(key, value, options)
        return f"{key}={value}"
    return f"++{key}={value}"


def _plain(composed: DictConfig, key: str) -> Any:
    data = cast(dict[str, Any], OmegaConf.to_container(OmegaConf.masked_copy(composed, key)))
    return data[key]


def _resolved(composed: DictConfig, key: str) -> Any:
    value = OmegaConf.select(composed, key)
    return OmegaConf.to_container(value, resolve=True) if OmegaConf.is_config(value) else value
