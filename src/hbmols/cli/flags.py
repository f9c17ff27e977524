"""Options as they are typed in a command."""

import re
import shlex
from collections.abc import Iterator, Mapping
from typing import Any

from hbmols.messages import Settings


def flag_of(name: str) -> str:
    return "--column" if name == "columns" else f"--{name.replace('_', '-')}"


def as_flags(settings: Settings) -> str:
    """Such as `--unit hours --column "due=Ship by"`."""
    return " ".join(text for name, value in settings.items() for text in _typed(name, value))


def _typed(name: str, value: Any) -> Iterator[str]:
    if value is None or value is True:
        yield flag_of(name)
    elif value is False:
        yield flag_of(f"no_{name}")
    elif isinstance(value, Mapping):
        for role, headers in value.items():
            for header in [headers] if isinstance(headers, str) else headers or [""]:
                yield from _typed(name, f"{role}={header}")
    else:
        text = ",".join(value) if isinstance(value, list) else str(value)
        yield f"{flag_of(name)} {_quoted(text)}"


def _quoted(text: str) -> str:
    """Double quotes work in every shell, unless the text has a sign that one reads in them."""
    if re.fullmatch(r"[a-z0-9][a-z0-9,-]*|ROLE=HEADER", text):
        return text
    return shlex.quote(text) if re.search(r'["$`\\!]', text) else f'"{text}"'
