"""Puts an open question to the user at a terminal."""

import sys

from rich.text import Text

from hbmols.cli.terminal import err, safe
from hbmols.errors import asking
from hbmols.messages import Question, Settings


def can_ask() -> bool:
    return all(stream is not None and stream.isatty() for stream in (sys.stdin, sys.stderr))


def put(question: Question, more: int) -> Settings:
    """The options of the user's answer. There is no default, since that would be a guess."""
    err.print()
    lead = f"Question ({more} more to come): " if more else "Question: "
    err.print(
        Text.assemble((lead, "bold"), safe(f"{question.place}: {question.text}")), soft_wrap=True
    )
    choices = {str(number): one for number, one in enumerate(question.choices, start=1)}
    if question.free:
        prompt, choices = f"Type it, such as {question.choices[0].label}: ", {}
    else:
        prompt = "Type its number, or Ctrl-C to stop: "
    for number, choice in choices.items():
        err.print(Text(f"  {number}. {safe(choice.in_words)}"), soft_wrap=True)
    choices = {one.label.casefold().strip('"'): one for one in choices.values()} | choices
    while True:
        err.print(Text(safe(prompt), "bold"), end="")
        if not (line := sys.stdin.readline()):
            err.print()
            raise asking(question)
        typed = line.strip().strip('"')
        if question.free and typed:
            return {question.option: typed}
        if typed.casefold() in choices:
            return choices[typed.casefold()].options
