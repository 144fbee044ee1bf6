"""What the page is made of. All of it is plain text, which the template escapes."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass

Row = Sequence[str]


@dataclass(frozen=True)
class Table:
    columns: Row
    rows: Sequence[Row]
    folded: Sequence[Row] = ()  # shown on request
    title: str = ""
    even: bool = False  # whether its columns have one width

    @classmethod
    def by_variant(
        cls, columns: Row, rows: Mapping[int, Iterable[Row]], shown: Collection[int], title: str = ""
    ) -> "Table":
        """From each variant's rows."""
        parts = ([row for at, its in rows.items() if (at in shown) == side for row in its] for side in (True, False))
        return cls(columns, next(parts), next(parts), title)


@dataclass(frozen=True)
class FigureRef:
    name: str  # of a drawing; it is left out if the study has none such


@dataclass(frozen=True)
class BulletList:
    texts: Sequence[str]
    caution: bool = False


@dataclass(frozen=True)
class FileListing:
    title: str
    text: str


PageBlock = str | Table | FigureRef | BulletList | FileListing


@dataclass(frozen=True)
class PageSection:
    title: str
    blocks: Sequence[PageBlock]
