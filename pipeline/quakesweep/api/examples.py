"""`examples` and `init`: the example studies. The module imports nothing heavy, so that `init` is quick."""

import os
import re
from difflib import get_close_matches
from pathlib import Path

from quakesweep.errors import InputError, Problem
from quakesweep.store.writing import writing_to

STARTER = "starter"
_EXAMPLE_FOLDER = Path(__file__).parents[1] / "example"
# A wheel has copies of configs/, models/, records/ and slurm/. A checkout has them at its root.
_ROOT = _EXAMPLE_FOLDER if (_EXAMPLE_FOLDER / "configs").is_dir() else Path(__file__).parents[3]

_EXAMPLES = {
    STARTER: "A small concrete frame, braced or isolated: the one to edit",
    "demo": "A non-ductile concrete frame as built, braced and isolated",
    "sweep": "Twelve designs each of bracing and isolation, with their risk and cost",
    "optimise": "The cheapest bracing and the cheapest isolation that meet two targets",
    "office-3d": "An office with torsion, damped or isolated",
    "fibre-frame": "An OpenSeesPy script as the building, with and without jackets",
    "maule-suite": "Raw records of Maule 2010, which you fetch, corrected and scaled",
    "concrete-frame": "A published concrete frame, bare and retrofitted",
    "hucke": "The Hucke building unbraced, braced and isolated, as published",
    "hucke-plan": "Its modes and spectrum analyses in plan",
    "hucke-ida": "Its three variants up to collapse",
    "industrial-frame": "A braced steel building at NCh2369's two hazard levels",
    "industrial-frame-design": "Its modes and spectrum analyses",
    "industrial-frame-ida": "Its anchors, BRBs or isolation, up to collapse",
    "lima": "A building in Lima on high-damping rubber, under matched pairs",
    "lima-modes": "Its modes, fixed and isolated",
    "lima-ida": "Fixed or isolated, up to collapse",
    "timber-hybrid-x": "A timber building with BRB or SMA braces, along X",
    "timber-hybrid-y": "The same along Y",
    "timber-hybrid-plan": "Its modes in 3D, and the checks of NCh433",
    "timber-hybrid-nch3411": "Its damper shear ratio, by NCh3411",
    "timber-hybrid-ida": "Its two kinds of brace, up to collapse",
    "devices/concrete-frame-braces": "Sizing BRBs",
    "devices/concrete-frame-sections": "The strength of concrete members and their jackets",
    "devices/hucke-isolation": "Sizing an isolation layer by NCh2745",
    "devices/industrial-frame": "Checking steel braces, struts and anchors",
    "devices/lima-isolation": "Sizing rubber bearings by E.031",
    "devices/timber-braces": "Sizing BRB and SMA braces",
    "devices/timber-walls": "Post-tensioned CLT walls",
    "slurm/elastic": "A Slurm profile whose workers are jobs of their own",
    "slurm/allocation": "A Slurm profile with one job for all the nodes",
}


def examples() -> dict[str, str]:
    """Return the name and a one-line description of each example that `init` can write.

    Examples:
        >>> import quakesweep
        >>> quakesweep.examples()["demo"]
        'A non-ductile concrete frame as built, braced and isolated'
    """
    return dict(_EXAMPLES)


def init(folder: str | os.PathLike[str], *, example: str = STARTER) -> Path:
    """Write an example into a folder, with all the files that it needs.

    Args:
        folder: Where to write it. It is created if necessary.
        example: One of the names that `examples` returns.

    Returns:
        The path of `study.yaml`. For a devices file or a Slurm profile, the file has the example's name.

    Raises:
        InputError: If there is no such example, or a file would be overwritten.

    Examples:
        >>> import quakesweep
        >>> quakesweep.init("my-study").as_posix()
        'my-study/study.yaml'
    """
    if example not in _EXAMPLES:
        guess = "".join(f"Did you mean '{name}'? " for name in get_close_matches(example, _EXAMPLES, 1))
        raise InputError(Problem(Path("--example"), f"there is no '{example}'. {guess}`quakesweep examples` lists all"))
    texts = {Path(folder, name): text for name, text in _example_files(example).items()}
    with writing_to(Path(folder)):
        if taken := [path for path in texts if os.path.lexists(path)]:
            raise InputError(*(Problem(path, "this would be overwritten. Choose another folder") for path in taken))
        for path, text in texts.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text, encoding="utf-8")
    return next(iter(texts))


def _example_files(example: str) -> dict[str, str]:
    """Return the text of each file of an example by its path in the user's folder, with the main file first."""
    if example == STARTER:
        return {name: _read(_EXAMPLE_FOLDER / name) for name in ("study.yaml", "building.yaml")}
    source = f"{example}.yaml" if example.startswith("slurm/") else f"configs/{example}.yaml"
    main, text = f"{example}.yaml" if "/" in example else "study.yaml", _read(_ROOT / source)
    # Files that its comments name are copied too, because they cite the sources and say where to obtain records.
    needed = [_ROOT / name for name in re.findall(r"\.\./((?:models|records)/[\w/-]+\.(?:yaml|csv|md))", text)]
    scripts = [script for path in needed if path.name == "building.yaml" for script in path.parent.glob("*.py")]
    # The main file moves out of configs/, so its relative paths change.
    moved = text.replace(source, main).replace("../", "")
    return {main: moved} | {path.relative_to(_ROOT).as_posix(): _read(path) for path in needed + scripts}


def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8")
