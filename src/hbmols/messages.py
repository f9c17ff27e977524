"""Messages that name options, and questions. A terminal, Python and a page each word them."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

# Options as `read` takes them: {"unit": "hours"}. With the value None, one is only named.
Settings = Mapping[str, Any]
Spelling = Callable[[Settings], str]
_SAMPLE_WIDTH = 24


def as_arguments(settings: Settings) -> str:
    """Such as `unit="hours", columns={"due": "Ship by"}`."""

    def literal(value: Any) -> str:
        return str(value) if isinstance(value, bool) else json.dumps(value, ensure_ascii=False)

    return ", ".join(f"{name}={'' if v is None else literal(v)}" for name, v in settings.items())


class Message(str):
    """Text with settings in it, which `+` keeps. As a plain string, it is worded for Python."""

    parts: tuple[str | Settings, ...]

    def __new__(cls, *parts: str | Settings) -> "Message":
        flat = tuple(one for part in parts for one in getattr(part, "parts", (part,)))
        message = super().__new__(cls, _joined(flat, as_arguments))
        message.parts = flat
        return message

    def __add__(self, other: str) -> "Message":
        return Message(self, other)

    def __radd__(self, other: str) -> "Message":
        return Message(other, self)


def setting(**settings: Any) -> Message:
    """Options for a message: `"Add " + setting(unit="hours") + " for that."`."""
    return Message(settings)


def ending(**settings: Any) -> Message:
    """The same at the end of a sentence."""
    return Message(settings, ".")


def worded(text: str, spelling: Spelling) -> str:
    """Any text, with its settings spelt in this way."""
    return _joined(Message(text).parts, spelling)


def _joined(parts: tuple[str | Settings, ...], spelling: Spelling) -> str:
    return "".join(part if isinstance(part, str) else spelling(part) for part in parts)


@dataclass(frozen=True)
class Answer:
    """One of a question's choices.

    Args:
        label: What it means, in words.
        options: The arguments of `read` that say so.
        samples: Some cells of the column that it is about.
    """

    label: str
    options: Settings
    samples: tuple[str, ...] = ()

    @property
    def in_words(self) -> str:
        shown = ", ".join(" ".join(sample.split())[:_SAMPLE_WIDTH] for sample in self.samples)
        return self.label + f" ({shown}, ...)" * bool(shown)


@dataclass(frozen=True)
class Question:
    """What the input leaves open.

    Args:
        place: The file, and perhaps the sheet, row and column.
        text: The doubt.
        option: The argument of `read` that settles it.
        choices: The answers, the likeliest first.
        free: Whether the choices are only examples, so that `option` takes other text too.
    """

    place: str
    text: str
    option: str
    choices: tuple[Answer, ...]
    free: bool = False

    @property
    def message(self) -> Message:
        """The question with the options that answer it."""
        ways = [setting(**choice.options) for choice in self.choices]
        if all([choice.label] == list(choice.options.values()) for choice in self.choices):
            listing = [part for way in ways for part in (" or ", way)][1:]
            lead = "Add, for example, " if self.free else "Say which: "
            return Message(f"{self.place}: {self.text} {lead}", *listing, ".")
        pairs = zip(self.choices, ways, strict=True)
        return Message(f"{self.place}: {self.text}", *(f"\n  {a.in_words}: " + b for a, b in pairs))
