"""What may be given as one sequence, and as a collection of them."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from typing import Any, Protocol, SupportsBytes, TypeAlias

from swathe._native import Input


class Record(Protocol):
    """Biopython's `SeqRecord`."""

    @property
    def seq(self) -> Any: ...


Letters: TypeAlias = str | bytes | bytearray | SupportsBytes | Record
# Either paths, or records: each a header, if it has one, and a sequence.
_Sources: TypeAlias = list[Any]


class Database:
    """Sequences that are read once and kept in memory, for any number of searches.

    `sequences` and `input_format` are as `search` takes them. One that was read from files pickles
    as their absolute paths, and reads them again when it is unpickled.
    """

    __slots__ = ("_format", "_inputs", "_sources")
    _format: str | None
    _inputs: list[Input]
    _sources: _Sources

    def __init__(self, sequences: Sequences, *, input_format: str | None = None) -> None:
        if isinstance(sequences, Database):
            self._inputs, self._sources = sequences._inputs, sequences._sources
            self._format = sequences._format
        else:
            self.__setstate__((_sources(sequences), input_format))

    def __repr__(self) -> str:
        paths = [source for source in self._sources if isinstance(source, str)]
        return f"<Database of {', '.join(paths) or f'{len(self._sources)} sequences'}>"

    def __getstate__(self) -> tuple[_Sources, str | None]:
        paths = [source for source in self._sources if isinstance(source, str)]
        if not all(map(_is_stored, paths)):
            raise TypeError(f"cannot pickle {self!r}: it was read from a pipe, or its file is gone")
        return self._sources, self._format

    def __setstate__(self, state: tuple[_Sources] | tuple[_Sources, str | None]) -> None:
        sources, self._format = state[0], state[1] if len(state) == 2 else None
        self._inputs = [opened.load() for opened in _open("database", sources, self._format)]
        self._sources = [os.path.abspath(s) if isinstance(s, str) else s for s in sources]


Sequences: TypeAlias = (
    os.PathLike[str]
    | Database
    | Mapping[Any, Letters]
    | Iterable[Letters | tuple[Any, Letters] | os.PathLike[str]]
    | Letters
)


def inputs(role: str, sequences: Sequences, input_format: str | None) -> list[Input]:
    """The collection as the library takes it. `role` stands for it in messages."""
    if isinstance(sequences, Database):
        return sequences._inputs
    return _open(role, _sources(sequences), input_format)


def one_input(role: str, sequences: Sequences, input_format: str | None) -> Input:
    """The same, where several files cannot count as one."""
    first, *others = inputs(role, sequences, input_format)
    if others:
        raise ValueError(f"{role}: only a search's database may be several files")
    return first


def _sources(sequences: Any) -> _Sources:
    if isinstance(sequences, (str, os.PathLike)):
        return [os.fsdecode(sequences)]
    if isinstance(sequences, Mapping):
        return [(str(header), letters) for header, letters in sequences.items()]
    # One sequence is iterable too, but its letters are not meant as sequences.
    if isinstance(sequences, (bytes, bytearray)) or _is_biopython_sequence(sequences):
        return [(None, sequences)]
    items = list(sequences)
    if items and all(isinstance(item, os.PathLike) for item in items):
        return [os.fsdecode(path) for path in items]
    return [_record(item) for item in items]


def _is_stored(path: str) -> bool:
    """Whether it names a file, a folder or a BLAST database."""
    endings = ("", ".pin", ".pal", ".nin", ".nal")
    return os.path.isdir(path) or any(os.path.isfile(path + ending) for ending in endings)


def _is_biopython_sequence(value: object) -> bool:
    return hasattr(value, "reverse_complement")


def _record(item: Any) -> tuple[str | None, Any]:
    if isinstance(item, tuple) and len(item) == 2:
        return str(item[0]), item[1]
    return None, item


def _open(role: str, sources: _Sources, input_format: str | None) -> list[Input]:
    if sources and isinstance(sources[0], str):
        return [_open_file(path, input_format) for path in sources]
    return [Input(role, sources)]


def _open_file(path: str, input_format: str | None) -> Input:
    try:
        return Input.open(path, input_format)
    except OSError as error:
        if not path.isalpha() or os.path.exists(path):
            raise
        hint = "a str here names a file; put a sequence itself in a list"
        raise type(error)(f"{str(error).splitlines()[0]}\n  hint: {hint}") from None
