"""Messages for a planner, who has settings and neither flags nor arguments."""

from typing import Any

from hbmols.messages import Settings, worded


def sentence(text: str) -> str:
    """As plain text, and with a capital unless it begins with a file's name."""
    text = worded(text, _as_settings)
    return text[0].upper() + text[1:] if text.split(" ", 1)[0].isalpha() else text


def _as_settings(settings: Settings) -> str:
    return " and ".join(_as_setting(*setting) for setting in settings.items())


def _as_setting(name: str, value: Any) -> str:
    if name == "objectives" and "weighted" in str(value):
        return "a weighted objective"
    if isinstance(value, dict):
        return ", ".join(f'the role "{role}" for "{own}"' for role, own in value.items())
    value = ("no", "yes")[value] if isinstance(value, bool) else value
    return f'the setting "{name.replace("_", " ")}"' + f" as {value}" * (value is not None)
