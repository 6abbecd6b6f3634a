"""The public surface as data. To pin a release, run this file and keep what it prints."""

import argparse
import dataclasses
import importlib
import inspect
import json

import horngram
import horngram.commutative
from horngram.cli import main
from horngram.workbench.actions import ACTIONS

MADE_BY_USERS = {"Compound", "GrammarError", "Parse", "Term", "Tree", "Word"}


def public_names():
    """Each public function, class and member of a class, by its dotted name."""
    for module in (horngram, horngram.commutative):
        for name in module.__all__:
            value = getattr(module, name)
            yield f"{module.__name__}.{name}", value
            for member, own in vars(value).items() if inspect.isclass(value) else ():
                if not member.startswith("_"):
                    yield f"{module.__name__}.{name}.{member}", own


def parameters(name, value):
    """As `name`, `name=default`, `*name` or `*name=default` if only a keyword, and `**name`."""
    if not inspect.isfunction(value) and name.rpartition(".")[2] not in MADE_BY_USERS:
        return []
    marks = {inspect.Parameter.KEYWORD_ONLY: "*", inspect.Parameter.VAR_KEYWORD: "**"}
    return [
        marks.get(p.kind, "") + p.name + ("" if p.default is p.empty else f"={_shown(p.default)}")
        for p in inspect.signature(value).parameters.values()
    ]


def _shown(default):
    return "<function>" if inspect.isfunction(default) else repr(default)


def flags(command):
    """Each with its choices and its default."""
    parser = argparse.ArgumentParser()
    importlib.import_module(f"horngram.cli.commands.{command}").configure(parser)
    return {
        flag: [list(action.choices or ()), action.default]
        for action in parser._actions
        for flag in action.option_strings or [action.dest]
        if flag not in ("-h", "--help")
    }


def surface():
    names = {name: parameters(name, value) for name, value in public_names()}
    for name, value in list(public_names()):
        for field in dataclasses.fields(value) if dataclasses.is_dataclass(value) else ():
            names[f"{name}.{field.name}"] = []
        if inspect.isclass(value) and issubclass(value, Exception):
            names |= {f"{name} is a {base.__name__}": [] for base in value.__mro__[1:-3]}
    commands = {f"{c} {flag}": own for c in main._COMMANDS for flag, own in flags(c).items()}
    return {"names": names, "flags": commands, "routes": dict.fromkeys(ACTIONS, "POST")}


if __name__ == "__main__":
    parts = (
        f' "{part}": {{\n'
        + ",\n".join(f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in own.items())
        + "\n }"
        for part, own in surface().items()
    )
    print("{\n" + ",\n".join(parts) + "\n}")
