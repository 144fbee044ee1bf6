"""The building blocks of the page. They hold plain text, which the template escapes."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass

Row = Sequence[str]


@dataclass(frozen=True)
class Table:
    """A table of text cells."""

    columns: Row
    rows: Sequence[Row]
    folded: Sequence[Row] = ()  # rows that are hidden until the reader opens them
    title: str = ""
    even: bool = False  # whether all columns have the same width

    @classmethod
    def by_variant(
        cls, columns: Row, rows: Mapping[int, Iterable[Row]], shown: Collection[int], title: str = ""
    ) -> "Table":
        """Build a table from the rows of each variant. The rows of variants that are not in `shown` are folded."""
        visible = [row for variant in rows if variant in shown for row in rows[variant]]
        folded = [row for variant in rows if variant not in shown for row in rows[variant]]
        return cls(columns, visible, folded, title)


@dataclass(frozen=True)
class FigureRef:
    """The position of a figure in the page. It is skipped if the study has no figure of this name."""

    name: str


@dataclass(frozen=True)
class BulletList:
    """A list of messages, which is highlighted if they are warnings."""

    texts: Sequence[str]
    is_warning: bool = False


@dataclass(frozen=True)
class FileListing:
    """The text of an input file, which is hidden until the reader opens it."""

    title: str
    text: str


PageBlock = str | Table | FigureRef | BulletList | FileListing


@dataclass(frozen=True)
class PageSection:
    """A heading of the page and the blocks under it."""

    title: str
    blocks: Sequence[PageBlock]
