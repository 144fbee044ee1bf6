"""Inference from file names of each component's direction, and of which files belong to one recording."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from quakesweep.errors import Problem, warn
from quakesweep.motions.motion import Motion
from quakesweep.motions.split_files import LoadedFile

_VERTICAL = "[zvu]|ud|up|vert|vertical|[bhe][lnh]z"
_SUFFIX = re.compile(rf"(.+?)(?:[ _.-](?:({_VERTICAL})|[xylten]|ew|ns|h[12]|[bhe][lnh][ne12]))", re.IGNORECASE)
# A label anywhere in a name: a word, the end of one, an azimuth, or a lone digit.
_LABELS = (r"h[12]|[bhe][lnh][12]|[a-z]+", r"(?<=[a-z])(?:ew|eo|ns|ud|dwn)(?![a-z])", r"\d{3}(?!\d)|(?<!\d)\d(?!\d)")
_SEPARATORS = " _.-"
_LABEL_PAIRS = re.compile(
    r"x y|l t|(e|w) n|n (w|o)|e[wo] ns|h1 h2|fn fp|sn sp|long?\w* trans?\w*|east north|este norte"
    r"|([bhe][lnh])[e1] \3[n2]"
)
_PEER_NAME = re.compile(r"(RSN\d+)_([^_]+)_", re.IGNORECASE)  # the recording, then the earthquake
_PEER_VERTICAL = re.compile(r"(?:-UP|DWN|[-_][VZ]\d?|\dV|UD\d?|[BHE][LNH]Z)(?:\.AT2)?(?:_(?:SF_[\d.]+|ACC|scaled))?$")
_VERTICAL_INSIDE = re.compile(r"(?:^|[ _.-])(z|ud|dwn|vert|vertical|[bhe][lnh]z)(?:$|[ _.-])", re.IGNORECASE)
_MIN_LENGTH_RATIO = 0.75  # the smallest ratio of the lengths of a pair's two components
_MAX_LISTED = 3


def parse_peer_name(name: str) -> tuple[str, str] | None:
    """Return the recording and the earthquake in a name like RSN953_NORTHR_MUL009, as PEER's database gives them."""
    return (match[1].upper(), match[2]) if (match := _PEER_NAME.match(name)) else None


def has_no_recording(file: LoadedFile) -> bool:
    """Return whether a file holds one component, and neither the file nor the user names its recording."""
    # A motion whose recording is not named takes its file's path as that name.
    return [motion.recording for motion in file.motions] == [file.file.path] and not file.file.recording


def replace_component(file: LoadedFile, **keys: object) -> LoadedFile:
    """Return the file with these attributes of its only component replaced."""
    return replace(file, motions=[replace(file.motions[0], **keys)])  # type: ignore[arg-type]


def assign_recordings(files: Sequence[LoadedFile], recordings: dict[LoadedFile, str]) -> list[LoadedFile]:
    """Return the files, with those in `recordings` assigned to the recording named there."""
    return [replace_component(file, recording=recordings[file]) if file in recordings else file for file in files]


def mark_vertical_by_name(file: LoadedFile) -> LoadedFile:
    """Mark a file like talca_Z.txt as vertical, where nothing else gives its direction."""
    stem = file.path.stem
    suffix = _SUFFIX.fullmatch(stem)
    # The second group of `_SUFFIX` matches only the suffix of a vertical component.
    is_vertical = (suffix and suffix[2]) or (parse_peer_name(stem) and _PEER_VERTICAL.search(stem))
    return _mark_vertical(file) if is_vertical else file


def group_by_suffix(files: Sequence[LoadedFile]) -> list[LoadedFile]:
    """Make one recording of files like talca_X.txt and talca_Y.txt."""
    groups: dict[str, list[LoadedFile]] = defaultdict(list)
    for file in filter(has_no_recording, files):
        if suffix := _SUFFIX.fullmatch(file.path.stem):
            groups[str(Path(file.file.path).with_name(suffix[1]))].append(file)
    groups = {name: group for name, group in groups.items() if len({file.path for file in group}) > 1}
    return _assign_groups(files, groups)


def group_by_peer_name(files: Sequence[LoadedFile]) -> list[LoadedFile]:
    """Make one recording of files named as in PEER's database, like RSN953_NORTHR_MUL009.txt, and set their event."""
    groups: dict[str, list[LoadedFile]] = defaultdict(list)
    named = []
    for file in files:
        if (identity := parse_peer_name(file.path.stem)) and len(file.motions) == 1:
            file = replace_component(file, event=file.motions[0].event or identity[1])
            groups[identity[0]] += [file] * has_no_recording(file)
        named.append(file)
    return _assign_groups(named, {name: group for name, group in groups.items() if len(group) > 1})


def group_by_label(files: Sequence[LoadedFile]) -> list[LoadedFile]:
    """Make one recording of two files whose names differ only in a pair of labels, and of their vertical.

    Examples are ELC180 and ELC270, or talca_EW_scaled and talca_NS_scaled. The labels 1 and 2 may number
    recordings instead of components, so they make a pair only if several names come with exactly those two labels.
    """
    # The files by label, for each folder, text before the label and text after it.
    by_base: dict[tuple[Path, str, str], dict[str, LoadedFile]] = defaultdict(dict)
    for file in filter(has_no_recording, files):
        stem = file.path.stem
        for match in (match for label in _LABELS for match in re.finditer(label, stem, re.IGNORECASE)):
            base = Path(file.file.path).parent, stem[: match.start()].rstrip(_SEPARATORS), stem[match.end() :]
            by_base[base][match[0].lower()] = file
    # Words are more reliable than digits, and a label at the end of a name is more reliable than an earlier one.
    candidates = sorted(by_base.items(), key=lambda item: (item[1].keys() == {"1", "2"}, len(item[0][2])))
    numbered = sum(labels.keys() == {"1", "2"} for labels in by_base.values())
    groups: dict[str, list[LoadedFile]] = {}
    verticals, taken = set[LoadedFile](), set[LoadedFile]()
    for (folder, before, after), labels in candidates:
        vertical = [file for label, file in labels.items() if re.fullmatch(f"{_VERTICAL}|dwn", label)]
        horizontal = {label: file for label, file in labels.items() if file not in vertical}
        is_numbered_pair = numbered > 1 and horizontal.keys() == {"1", "2"}
        is_a_pair = len(horizontal) == 2 and (_are_paired_labels(*sorted(horizontal)) or is_numbered_pair)
        motions = (file.motions[0] for file in horizontal.values())
        if is_a_pair and taken.isdisjoint(labels.values()) and _similar_sampling(*motions):
            name = str(folder / (f"{before}{after}".strip(_SEPARATORS) or "recording"))
            groups[name if name not in groups else next(iter(horizontal.values())).file.path] = list(labels.values())
            verticals.update(vertical)
            taken.update(labels.values())
    grouped = _assign_groups(files, groups)
    return [_mark_vertical(new) if old in verticals else new for old, new in zip(files, grouped, strict=True)]


def warn_of_possible_verticals(files: Sequence[LoadedFile]) -> None:
    """Warn of files like talca_Z_scaled.txt that count as horizontal only because nothing gives their direction."""
    for file in filter(has_no_recording, files):
        label, (motion,) = _VERTICAL_INSIDE.search(file.path.stem), file.motions
        if label and not motion.direction and motion.azimuth is None:
            message = f"it is taken as horizontal, but the '{label[1]}' in its name may mean vertical"
            warn(Problem(file.path, f"{message}. Give it a 'direction'"))


def warn_of_possible_pairs(files: Sequence[LoadedFile], motions: Sequence[Motion]) -> None:
    """Warn of horizontal components that count as separate recordings only because nothing says otherwise."""
    unstated = {each.file.path: each.path for each in files if has_no_recording(each)}
    alone = [each for each in motions if each.recording in unstated and each.direction != "z"]
    alone = [each for each in alone if not parse_peer_name(unstated[each.recording].stem)]
    alone.sort(key=lambda each: (round(each.step, 6), len(each.samples)))
    neighbours = (alone[index : index + 2] for index in range(len(alone) - 1))
    possible = sorted({unstated[each.recording] for pair in neighbours if _similar_sampling(*pair) for each in pair})
    if len(possible) > 1 and not _look_generated(alone):
        others = ", ".join(path.name for path in possible[1 : _MAX_LISTED + 1])
        more = f" and {len(possible) - _MAX_LISTED - 1} more" * (len(possible) > _MAX_LISTED + 1)
        message = (
            f"this file and {others}{more} are counted as separate recordings, as nothing says which belong together. "
            "If some are components of one recording, the confidence intervals are too narrow. "
            "Give each file a 'recording', in a manifest or under 'files'"
        )
        warn(Problem(possible[0], message))


def _look_generated(motions: Sequence[Motion]) -> bool:
    """Return whether a program seems to have generated the motions, so that each is an independent recording.

    Their names must differ only in a number, and they must have the same time step and length. Recorded pairs that are
    numbered consecutively, as the SAC records are, differ in length from one pair to the next. Two files numbered 1 and
    2 may be one pair.
    """
    names = [re.split(r"(\d+)", Path(each.recording).stem) for each in motions]
    # `name[::2]` is the text around the numbers.
    shapes = {(*name[::2], len(name), each.step, len(each.samples)) for name, each in zip(names, motions, strict=True)}
    return len(shapes) == 1 and len(names[0]) == 3 and {int(name[1]) for name in names} != {1, 2}


def _mark_vertical(file: LoadedFile) -> LoadedFile:
    """Mark a file's only component as vertical, with a warning, unless it already has a direction or an azimuth."""
    first, *others = file.motions
    if others or first.direction or first.azimuth is not None:
        return file
    warn(Problem(file.path, "by its name, it is taken as vertical. Give it a 'direction'"))
    return replace_component(file, direction="z")


def _are_paired_labels(first: str, second: str) -> bool:
    """Return whether two sorted labels name perpendicular directions, such as 'ew' and 'ns', or '180' and '270'."""
    if first.isdecimal() and second.isdecimal():
        return (int(second) - int(first)) % 180 == 90
    return bool(_LABEL_PAIRS.fullmatch(f"{first} {second}"))


def _similar_sampling(first: Motion, second: Motion) -> bool:
    """Return whether one instrument may have recorded both: they have the same time step and a similar length."""
    shorter, longer = sorted((len(first.samples), len(second.samples)))
    return round(first.step, 6) == round(second.step, 6) and shorter >= _MIN_LENGTH_RATIO * longer


def _assign_groups(files: Sequence[LoadedFile], groups: dict[str, list[LoadedFile]]) -> list[LoadedFile]:
    """Return the files with each group assigned to one recording, and warn that this was inferred from their names."""
    recordings: dict[LoadedFile, str] = {}
    for name, (first, *others) in groups.items():
        names = ", ".join(file.path.name for file in others)
        warn(Problem(first.path, f"by its name, it is taken as one recording with {names}. Give each a 'recording'"))
        recordings |= dict.fromkeys((first, *others), name)
    return assign_recordings(files, recordings)
