"""What a report is made of. Every string is plain text, which each writer escapes."""

from dataclasses import dataclass
from typing import TypeAlias

from emscore.findings import Table


@dataclass(frozen=True)
class Bullets:
    items: tuple[str, ...]


@dataclass(frozen=True)
class Command:
    title: str
    text: str


@dataclass(frozen=True)
class Headline:
    figures: tuple[tuple[str, str, str], ...]  # label, value and a remark


@dataclass(frozen=True, kw_only=True)
class Picture:
    title: str
    png: bytes
    aspect: float  # height over width
    caption: str = ""


Block: TypeAlias = str | Bullets | Command | Headline | Picture | Table


@dataclass(frozen=True)
class Section:
    title: str
    blocks: tuple[Block, ...]


@dataclass(frozen=True, kw_only=True)
class Document:
    title: str
    subtitle: str
    sections: tuple[Section, ...]
