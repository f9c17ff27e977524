"""The text of a TOML file as plain data."""

import re
import tomllib
from typing import Any

from hbmols import limits
from hbmols.errors import InputError

_KEY_PART = r"""[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.){0,99}+"|'[^'\n]{0,99}')[ \t]*+"""
_DEEP_KEY = re.compile(rf"(?:\.{_KEY_PART}){{{limits.NESTING}}}")


def parse_toml(text: str) -> dict[str, Any]:
    too_deep = InputError(f"it is nested past the limit of {limits.NESTING} levels.")
    # The parser takes quadratic time over a key of very many dotted parts.
    if _DEEP_KEY.search(text):
        raise too_deep
    try:
        return tomllib.loads(re.sub(r"\r\n?", "\n", text))
    except RecursionError:
        raise too_deep from None
    except ValueError as error:
        hint = " Write a path with / or in 'single quotes'." if "\\" in text else ""
        raise InputError(f"this is not valid TOML: {error}.{hint}") from None
