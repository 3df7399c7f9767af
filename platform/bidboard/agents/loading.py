"""Finding the agent that a command line names. Nothing that a server runs may import this."""

import inspect
import sys
import traceback
from collections.abc import Callable
from functools import partial
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from typing import get_args

from auction_core.agents.base import Agent
from auction_core.agents.seating import make_agent
from auction_core.errors import InputError
from auction_core.game.setup import AgentKind, AgentSettings

_MODULE = "bidboard_own_agent"


def load_agent(name: str) -> Callable[[], Agent]:
    """Load a built-in kind, `FILE.py` with one agent class in it, or `FILE.py:CLASS`."""
    if kind := next((kind for kind in get_args(AgentKind) if kind == name), None):
        return partial(make_agent, AgentSettings(kind=kind))
    file, _, wanted = name.rpartition(":") if ".py:" in name else (name, "", "")
    classes = {
        title: found
        for title, found in _run(Path(file)).items()
        if inspect.isclass(found) and issubclass(found, Agent) and not inspect.isabstract(found)
        if title == wanted or (not wanted and found.__module__ == _MODULE)
    }
    if not classes:
        raise InputError(
            f"{file}: has no class {wanted + ' ' if wanted else ''}that extends "
            "bidboard.agents.Agent and has a method move."
        )
    if len(classes) > 1:
        raise InputError(
            f"{file}: has several agents. Name one, as in {file}:{next(iter(classes))}."
        )
    [make] = classes.values()
    try:
        make()
    except Exception as error:
        raise InputError(f"{file}: {make.__name__}() failed. {explain(error)}") from None
    return make


def explain(error: BaseException) -> str:
    """Describe an error in a user's own code, with its file and line."""
    frames = traceback.extract_tb(error.__traceback__)
    place = f" ({Path(frames[-1].filename).name}, line {frames[-1].lineno})" if frames else ""
    return f"{type(error).__name__}: {error}{'' if isinstance(error, SyntaxError) else place}"


def _run(path: Path) -> dict[str, object]:
    spec = spec_from_file_location(_MODULE, path) if path.is_file() else None
    if not (spec and spec.loader):
        kinds = ", ".join(get_args(AgentKind))
        raise InputError(f"{path}: is not a Python file. Name one, or a built-in agent: {kinds}.")
    module = sys.modules[_MODULE] = module_from_spec(spec)
    sys.path.append(str(path.resolve().parent))  # The agent may import the files beside it.
    try:
        spec.loader.exec_module(module)
    except Exception as error:
        raise InputError(f"{path}: cannot be run. {explain(error)}") from None
    return vars(module)
