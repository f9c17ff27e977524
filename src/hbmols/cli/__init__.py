"""The command line: a module a command. Each parses, calls the library and prints."""


def main() -> None:
    """The `hbmols` command."""
    try:
        from hbmols.cli.app import run
    except KeyboardInterrupt:
        raise SystemExit(130) from None
    run()
