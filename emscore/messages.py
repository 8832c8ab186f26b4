"""Messages that point at settings, which each front end names in its own way.

`see`, `named` and `labelled` are for f-strings. They put a setting between two of Unicode's
noncharacters, which are reserved for such use. An error or a note takes the result in as a
`Message`, and a front end passes that to `worded` with its own names: flags, keywords or labels.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, TypeAlias

_OPEN, _CLOSE, _BETWEEN = "\ufdd0", "\ufdd1", "\ufdd2"
PART = "part"  # the sheet or layer of a file; its value is an example, such as "data.xlsx#Zones"


@dataclass(frozen=True)
class Setting:
    name: str  # as Python's keyword
    value: str = ""
    is_labelled: bool = False  # the sentence has just given its label


Naming: TypeAlias = Callable[[Setting], str | None]  # None: there is nothing to point at


def see(*settings: str) -> str:
    """A pointer in brackets, to each `name` or `name=value`."""
    return _mention("see", *settings)


def named(setting: str) -> str:
    """A setting as a word of the sentence."""
    return _mention("named", setting)


def labelled(label: str, name: str) -> str:
    """The label, and a pointer for those who know the setting by another name."""
    return f"{label} {_mention('labelled', name)}"


class Message(str):
    """As a string it names keywords. `marked` keeps the settings, for use in a longer message."""

    marked: str

    def __new__(cls, source: object) -> "Message":
        message = super().__new__(cls, worded(source, keyword))
        message.marked = marked(source)
        return message

    def __reduce__(self) -> tuple[Any, ...]:
        return Message, (self.marked,)


def marked(source: object) -> str:
    """The text of a message or an error with its settings still in it. Anything else as it is."""
    if isinstance(source, Exception) and source.args and isinstance(source.args[0], Message):
        source = source.args[0]
    return source.marked if isinstance(source, Message) else str(source)


def settings_in(source: object) -> set[str]:
    """The names of the settings that a message or an error points at."""
    return {it.name for _, _, settings in _parts(marked(source)) for it in settings}


def worded(source: object, naming: Naming) -> str:
    """A message or an error as plain text, with its settings as `naming` calls them."""
    text = ""
    for words, style, settings in _parts(marked(source)):
        text += words
        names = [name for it in settings if (name := naming(it))]
        if style == "named":
            text += names[0] if names else f"“{settings[0].name.replace('_', ' ')}”"
        elif names:
            are_choices = len({it.name for it in settings}) == 1
            text += f"({(' or ' if are_choices else ', ').join(names)})"
        elif settings:
            text = text.removesuffix(" ")
    return text


def worded_throughout(content: Any, naming: Naming) -> Any:
    """JSON-like content with each of its messages worded."""
    if isinstance(content, dict):
        return {key: worded_throughout(it, naming) for key, it in content.items()}
    if isinstance(content, list | tuple):
        return [worded_throughout(it, naming) for it in content]
    return worded(content, naming) if isinstance(content, Message) else content


def keyword(setting: Setting) -> str:
    if setting.name == PART:
        return f"after the file's name, as in {setting.value}"
    if setting.name.endswith("_column"):
        return f"columns[{setting.name.removesuffix('_column')!r}]"
    return setting.name + f"={setting.value!r}" * bool(setting.value)


def flag(setting: Setting) -> str:
    if setting.name == PART:
        return keyword(setting)
    return f"{flag_for(setting.name)} {setting.value}".rstrip()


def unnamed(_: Setting) -> None:
    return None


def flag_for(name: str) -> str:
    return "--" + name.replace("_", "-")


def for_readers(source: object) -> str:
    """For a report or an export, whose reader has no settings to change."""
    return worded(source, unnamed)


def _mention(style: str, *settings: str) -> str:
    return _OPEN + _BETWEEN.join([style, *settings]) + _CLOSE


def _parts(text: str) -> Iterator[tuple[str, str, list[Setting]]]:
    """Each stretch of words, with the style and the settings of the mention that ends it."""
    *mentioning, last = text.split(_CLOSE)
    for stretch in mentioning:
        words, is_opened, mention = stretch.rpartition(_OPEN)
        style, *settings = mention.split(_BETWEEN)
        if is_opened and settings:
            pairs = (it.partition("=")[::2] for it in settings)
            yield words, style, [Setting(*it, is_labelled=style == "labelled") for it in pairs]
        else:
            yield stretch + _CLOSE, "", []
    yield last, "", []
