"""What the names of plain record files say about their direction, and about which files are one recording."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from quakesweep.errors import Problem, warn
from quakesweep.motions.motion import Motion
from quakesweep.motions.parts import Loaded

_VERTICAL = "[zvu]|ud|up|vert|vertical|[bhe][lnh]z"
_SUFFIX = re.compile(rf"(.+?)(?:[ _.-](?:({_VERTICAL})|[xylten]|ew|ns|h[12]|[bhe][lnh][ne12]))", re.IGNORECASE)
# A label anywhere in a name: a word, the end of one, an azimuth, or a lone digit.
_LABELS = (r"h[12]|[bhe][lnh][12]|[a-z]+", r"(?<=[a-z])(?:ew|eo|ns|ud|dwn)(?![a-z])", r"\d{3}(?!\d)|(?<!\d)\d(?!\d)")
_SEPARATORS = " _.-"
_PAIRS = re.compile(
    r"x y|l t|(e|w) n|n (w|o)|e[wo] ns|h1 h2|fn fp|sn sp|long?\w* trans?\w*|east north|este norte"
    r"|([bhe][lnh])[e1] \3[n2]"
)
_PEER_NAME = re.compile(r"(RSN\d+)_([^_]+)_", re.IGNORECASE)  # the recording, then the earthquake
_PEER_VERTICAL = re.compile(r"(?:-UP|DWN|[-_][VZ]\d?|\dV|UD\d?|[BHE][LNH]Z)(?:\.AT2)?(?:_(?:SF_[\d.]+|ACC|scaled))?$")
_VERTICAL_INSIDE = re.compile(r"(?:^|[ _.-])(z|ud|dwn|vert|vertical|[bhe][lnh]z)(?:$|[ _.-])", re.IGNORECASE)
_LIKE_LENGTHS = 0.75  # the shorter component of a pair over the longer, at the least
_MAX_NAMED = 3


def peer_identity(name: str) -> tuple[str, str] | None:
    """Return the recording and the earthquake in a name like RSN953_NORTHR_MUL009, as PEER's database gives them."""
    return (found[1].upper(), found[2]) if (found := _PEER_NAME.match(name)) else None


def lacks_a_recording(file: Loaded) -> bool:
    """Whether it holds one component, and neither it nor the user says which recording that belongs to."""
    return [motion.recording for motion in file.motions] == [file.file.path] and not file.file.recording


def with_stated(file: Loaded, **keys: object) -> Loaded:
    """Set attributes of a file's only component."""
    return replace(file, motions=[replace(file.motions[0], **keys)])  # type: ignore[arg-type]


def with_recordings(files: Sequence[Loaded], recordings: dict[Loaded, str]) -> list[Loaded]:
    """Return the files, with those in `recordings` assigned to the recording named there."""
    return [with_stated(each, recording=recordings[each]) if each in recordings else each for each in files]


def with_verticals_by_name(file: Loaded) -> Loaded:
    """Mark a file like talca_Z.txt as vertical, where nothing else gives its direction."""
    stem = file.path.stem
    suffix = _SUFFIX.fullmatch(stem)
    return (
        _as_vertical(file) if (suffix and suffix[2]) or (peer_identity(stem) and _PEER_VERTICAL.search(stem)) else file
    )


def grouped_by_suffix(files: Sequence[Loaded]) -> list[Loaded]:
    """Make one recording of files like talca_X.txt and talca_Y.txt."""
    groups: dict[str, list[Loaded]] = defaultdict(list)
    for each in filter(lacks_a_recording, files):
        if suffix := _SUFFIX.fullmatch(each.path.stem):
            groups[str(Path(each.file.path).with_name(suffix[1]))].append(each)
    return _grouped(files, {name: group for name, group in groups.items() if len({each.path for each in group}) > 1})


def grouped_by_peer_name(files: Sequence[Loaded]) -> list[Loaded]:
    """Make one recording of files that keep PEER's name, like RSN953_NORTHR_MUL009.txt, and give their earthquake."""
    groups: dict[str, list[Loaded]] = defaultdict(list)
    named = []
    for each in files:
        if (identity := peer_identity(each.path.stem)) and len(each.motions) == 1:
            each = with_stated(each, event=each.motions[0].event or identity[1])
            groups[identity[0]] += [each] * lacks_a_recording(each)
        named.append(each)
    return _grouped(named, {name: group for name, group in groups.items() if len(group) > 1})


def grouped_by_label(files: Sequence[Loaded]) -> list[Loaded]:
    """Make one recording of two files whose names differ only in a pair of labels, and of their vertical.

    Examples are ELC180 and ELC270, or talca_EW_scaled and talca_NS_scaled. The labels 1 and 2 may as well count
    recordings, so they make a pair only where several recordings have just those two.
    """
    by_base: dict[tuple[Path, str, str], dict[str, Loaded]] = defaultdict(dict)
    for each in filter(lacks_a_recording, files):
        stem = each.path.stem
        for found in (found for label in _LABELS for found in re.finditer(label, stem, re.IGNORECASE)):
            base = Path(each.file.path).parent, stem[: found.start()].rstrip(_SEPARATORS), stem[found.end() :]
            by_base[base][found[0].lower()] = each
    # Words are surer than digits, and a label at the end of a name is surer than one before it.
    candidates = sorted(by_base.items(), key=lambda each: (each[1].keys() == {"1", "2"}, len(each[0][2])))
    numbered = sum(labels.keys() == {"1", "2"} for labels in by_base.values())
    groups: dict[str, list[Loaded]] = {}
    verticals, taken = set[Loaded](), set[Loaded]()
    for (folder, before, after), labels in candidates:
        vertical = [each for label, each in labels.items() if re.fullmatch(f"{_VERTICAL}|dwn", label)]
        level = {label: each for label, each in labels.items() if each not in vertical}
        is_a_pair = len(level) == 2 and (_are_a_pair(*sorted(level)) or (numbered > 1 and level.keys() == {"1", "2"}))
        if is_a_pair and taken.isdisjoint(labels.values()) and _alike(*(each.motions[0] for each in level.values())):
            name = str(folder / (f"{before}{after}".strip(_SEPARATORS) or "recording"))
            groups[name if name not in groups else next(iter(level.values())).file.path] = list(labels.values())
            verticals.update(vertical)
            taken.update(labels.values())
    return [
        _as_vertical(new) if old in verticals else new for old, new in zip(files, _grouped(files, groups), strict=True)
    ]


def warn_of_possible_verticals(files: Sequence[Loaded]) -> None:
    """Warn of files like talca_Z_scaled.txt that count as horizontal only because nothing gives their direction."""
    for each in filter(lacks_a_recording, files):
        label, (motion,) = _VERTICAL_INSIDE.search(each.path.stem), each.motions
        if label and not motion.direction and motion.azimuth is None:
            message = f"it is taken as horizontal, but the '{label[1]}' in its name may mean vertical"
            warn(Problem(each.path, f"{message}. Give it a 'direction'"))


def warn_of_possible_pairs(files: Sequence[Loaded], motions: Sequence[Motion]) -> None:
    """Warn of horizontal components that count as separate recordings only because nothing says otherwise."""
    unstated = {each.file.path: each.path for each in files if lacks_a_recording(each)}
    alone = [each for each in motions if each.recording in unstated and each.direction != "z"]
    alone = [each for each in alone if not peer_identity(unstated[each.recording].stem)]
    alone.sort(key=lambda each: (round(each.step, 6), len(each.samples)))
    neighbours = (alone[index : index + 2] for index in range(len(alone) - 1))
    possible = sorted({unstated[each.recording] for pair in neighbours if _alike(*pair) for each in pair})
    if len(possible) > 1 and not _is_a_uniform_series(alone):
        others = ", ".join(path.name for path in possible[1 : _MAX_NAMED + 1])
        more = f" and {len(possible) - _MAX_NAMED - 1} more" * (len(possible) > _MAX_NAMED + 1)
        message = (
            f"this file and {others}{more} are counted as separate recordings, as nothing says which belong together. "
            "If some are components of one recording, the confidence intervals are too narrow. "
            "Give each file a 'recording', in a manifest or under 'files'"
        )
        warn(Problem(possible[0], message))


def _is_a_uniform_series(motions: Sequence[Motion]) -> bool:
    """Whether they are like generated motions: one name with a running number, one time step and one length.

    Recorded pairs that are numbered through, as the SAC records are, differ in length from one pair to the next.
    Two files numbered 1 and 2 may be one pair.
    """
    names = [re.split(r"(\d+)", Path(each.recording).stem) for each in motions]
    shapes = {(*name[::2], len(name), each.step, len(each.samples)) for name, each in zip(names, motions, strict=True)}
    return len(shapes) == 1 and len(names[0]) == 3 and {int(name[1]) for name in names} != {1, 2}


def _as_vertical(file: Loaded) -> Loaded:
    first, *others = file.motions
    if others or first.direction or first.azimuth is not None:
        return file
    warn(Problem(file.path, "by its name, it is taken as vertical. Give it a 'direction'"))
    return with_stated(file, direction="z")


def _are_a_pair(first: str, second: str) -> bool:
    if first.isdecimal() and second.isdecimal():
        return (int(second) - int(first)) % 180 == 90
    return bool(_PAIRS.fullmatch(f"{first} {second}"))


def _alike(first: Motion, second: Motion) -> bool:
    """Whether one instrument may have recorded both: they have the same time step, and about the same length."""
    shorter, longer = sorted((len(first.samples), len(second.samples)))
    return round(first.step, 6) == round(second.step, 6) and shorter >= _LIKE_LENGTHS * longer


def _grouped(files: Sequence[Loaded], groups: dict[str, list[Loaded]]) -> list[Loaded]:
    recordings: dict[Loaded, str] = {}
    for name, (first, *others) in groups.items():
        names = ", ".join(each.path.name for each in others)
        warn(Problem(first.path, f"by its name, it is taken as one recording with {names}. Give each a 'recording'"))
        recordings |= dict.fromkeys((first, *others), name)
    return with_recordings(files, recordings)
