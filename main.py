"""Screenlens: opens the window, or runs a subcommand."""

import sys


def main(argv: list[str] | None = None) -> int:
    from core.cli.app import run
    from gui.headless import HeadlessQt

    return run(sys.argv[1:] if argv is None else argv, HeadlessQt())


if __name__ == "__main__":
    sys.exit(main())
