"""Describes what programs can rely on: the commands' options and the public Python names."""

import dataclasses
import inspect
from importlib import import_module

import typer

from bidboard.cli import app

WHOLE_MODULES = [
    "auction_core",
    "auction_core.matrix_files",
    "auction_core.solver.distributed",
    "auction_core.solver.exact",
    "bidboard",
    "bidboard.agents",
]
SINGLE_NAMES = ["auction_core.structures:Organisation"]


def commands():
    """For each command, its arguments and options."""
    return {
        name: {
            parameter.name: {
                "spellings": [*parameter.opts, *parameter.secondary_opts],
                "required": parameter.required,
                "default": None if parameter.default is None else str(parameter.default),
                "is_flag": getattr(parameter, "is_flag", False),
            }
            for parameter in command.params
        }
        for name, command in typer.main.get_command(app).commands.items()
    }


def public_names():
    """For each public name, its parameters and attributes, or its value if it is a number."""
    names = [
        f"{module}:{name}" for module in WHOLE_MODULES for name in import_module(module).__all__
    ]
    return {name: describe(name) for name in names + SINGLE_NAMES}


def describe(name):
    module, _, attribute = name.partition(":")
    found = getattr(import_module(module), attribute)
    if isinstance(found, int):
        return {"value": found}
    described = {"parameters": _parameters(found)} if callable(found) else {}
    if inspect.isclass(found):
        fields = dataclasses.fields(found) if dataclasses.is_dataclass(found) else ()
        attributes = {*dir(found), *(field.name for field in fields)}
        described["attributes"] = sorted(a for a in attributes if not a.startswith("_"))
    return described


def _parameters(function):
    return [
        {
            "name": parameter.name,
            "by_position": parameter.kind is not parameter.KEYWORD_ONLY,
            "required": parameter.default is parameter.empty,
        }
        for parameter in inspect.signature(function).parameters.values()
    ]
