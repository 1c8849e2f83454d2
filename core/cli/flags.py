"""Flags from a request's options, and the request from the flags that were given."""

import argparse
from collections.abc import Collection
from functools import partial
from typing import Any

from core.errors import InputError
from core.options import Option, Request, RequestT, options_of
from core.options.kinds import Switch


def flag_of(request: type[Request], name: str) -> str:
    return options_of(request)[name].flag or f"--{name.replace('_', '-')}"


def add_flags(
    parser: argparse.ArgumentParser, request: type[Request], *names: str, no_default: Collection[str] = ()
) -> None:
    """For the options named, or for all. The command itself decides what a missing `no_default` one means."""
    for name in names or options_of(request):
        option, default = options_of(request)[name], getattr(request, name)
        add = partial(parser.add_argument, flag_of(request, name), dest=name)
        about = f"{option.label}. {option.help}".strip().replace("%", "%%")
        if isinstance(option.kind, Switch):
            add(action="store_const", const=not default, help=f"Turn off: {about}" if default else about)
            continue
        shown = ",".join(map(str, default)) if isinstance(default, tuple) else default
        shown = option.blank if shown in (None, "") else shown
        add(
            action="append" if option.kind.repeated else "store",
            type=partial(_parse, option),
            metavar=option.kind.placeholder,
            help=about if name in no_default or shown == "" else f"{about} Default: {shown}.",
        )


def request_from(request: type[RequestT], arguments: argparse.Namespace, **given: Any) -> RequestT:
    """Only the flags that were used count, so that defaults stand in one place: the request."""
    used = {
        name: value for name in options_of(request) if (value := getattr(arguments, name, None)) is not None
    }
    values = {name: tuple(value) if isinstance(value, list) else value for name, value in used.items()}
    return request(**(values | given))


def _parse(option: Option, text: str) -> Any:
    try:
        return option.kind.parse(text)
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
