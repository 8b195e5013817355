"""The public surface as JSON values, so that today's can be set against a release's."""

import argparse
import inspect
from importlib import import_module

import vlmc_core as vlmc
from vlmc_app.cli import COMMANDS

_PLAIN = (type(None), bool, int, float, str)


def _default(value):
    if value is inspect.Parameter.empty:
        return "required"
    return repr(value) if isinstance(value, _PLAIN) or value == () else "optional"


def arguments_of(function):
    parameters = inspect.signature(function).parameters.values()
    return [f"{parameter.name} {parameter.kind.name.lower()} {_default(parameter.default)}" for parameter in parameters]


def public_calls():
    """The arguments of each public name, and of each method of a public class. A property has none."""
    calls = {}
    for name in vlmc.__all__:
        value = getattr(vlmc, name)
        if not inspect.isclass(value):
            calls[name] = arguments_of(value)
        elif issubclass(value, BaseException):
            calls[name] = []
        else:
            calls[name] = arguments_of(value)
            for member in (member for member in dir(value) if not member.startswith("_")):
                found = getattr(value, member)
                calls[f"{name}.{member}"] = arguments_of(found) if callable(found) else []
    return calls


def flags_by_name():
    return {f"{command} {flag}": form for command, flags in command_flags().items() for flag, form in flags.items()}


def command_flags():
    """Each command's flags and positional arguments."""
    commands = {}
    for name in COMMANDS:
        parser = argparse.ArgumentParser()
        import_module(f"vlmc_app.cli.{name}").add_arguments(parser)
        commands[name] = {
            flag: {
                "values": action.nargs,
                "required": action.required,
                "default": _default(action.default),
                "choices": sorted(map(str, action.choices or ())),
            }
            for action in parser._actions
            for flag in action.option_strings or [action.dest]
        }
    return commands
