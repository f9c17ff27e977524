"""How the package speaks to its users: errors and notices."""

import difflib
import logging
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from hbmols.messages import Answer, Message, Question

logger = logging.getLogger("hbmols")
_SHOWN_CHARACTERS = 40
# Only in quotes can a path with spaces be told from the words after it.
_ROOT = r"(?:[A-Za-z]:|~)?[/\\]"
_FOLDERS = re.compile(rf"""(?<=['"]){_ROOT}[^'"]*[/\\]|(?<![^\s=(]){_ROOT}\S*[/\\]""")


class InputError(ValueError):
    """Bad input. The message names the place, the cause and, where there is one, the cure.

    Its `questions` are what a table leaves open, each with the options that answer it.
    """

    questions: tuple[Question, ...] = ()

    @property
    def message(self) -> Message:
        """The text with the options that it names, which `str` spells for Python."""
        return Message(self.args[0] if self.args and isinstance(self.args[0], str) else str(self))


def asking(*questions: Question) -> InputError:
    """The error for input that leaves these questions open."""
    error = InputError(Message(*[part for one in questions for part in ("\n", one.message)][1:]))
    error.questions = questions
    return error


def ask(place: str, text: str, choices: Iterable[Answer], *, free: bool = False) -> InputError:
    """The same for one question, with its likeliest answer first."""
    answers = tuple(choices)
    return asking(Question(place, text, next(iter(answers[0].options)), answers, free))


def tell(notice: str) -> None:
    """Tell the user something that is no error. Unless logging is set up, it goes to stderr."""
    logger.warning("%s", notice)


def suggest(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the nearest valid name, and lists them all."""
    names = list(choices)
    nearest = difflib.get_close_matches(word.lower(), names, n=1)
    guess = f'Did you mean "{nearest[0]}"? ' if nearest else ""
    return f"{guess}Choose from: {', '.join(names)}."


def quoted(text: str) -> str:
    """Users' text for a message: in quotes, and cut where it is long."""
    return f'"{text[:_SHOWN_CHARACTERS]}{"..." * (len(text) > _SHOWN_CHARACTERS)}"'


def without_folders(text: str) -> str:
    """Another program's message with each whole path cut to its file's name, to be handed on."""
    return _FOLDERS.sub("", text)


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put a place, such as the name of a file, before the message of any InputError."""
    try:
        yield
    except InputError as error:
        if error.questions:
            moved = (replace(one, place=f"{place}: {one.place}") for one in error.questions)
            raise asking(*moved) from None
        raise InputError(
            Message(place if isinstance(place, str) else str(place), ": ", error.message)
        ) from None
