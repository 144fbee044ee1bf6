"""Input of absurd size is refused before it is expanded, in a process with little memory and time."""

import json
import subprocess
import sys
import zipfile

import pytest

from studies import IDA, PARAMETERS, UNCERTAINTY
from support import ROOT, portal, write_study

pytestmark = [pytest.mark.slow, pytest.mark.skipif(sys.platform != "linux", reason="the caps are Linux's")]


def added(text):
    return lambda folder: write_study(folder, ("motions:", f"{text}\nmotions:"), records=1)


def changed(*changes):
    return lambda folder: write_study(folder, *changes, records=1)


def with_a_file(name, write, *changes):
    def make(folder):
        study = write_study(folder, *changes, records=1)
        write(folder / name)
        return study

    return make


def hollow(size):
    def write(path):
        with path.open("wb") as file:
            file.truncate(size)

    return write


def building(**keys):
    return with_a_file("building.yaml", lambda path: path.write_text(json.dumps(portal(storeys=2) | keys)))


def archive(method, megabytes):
    def write(path):
        with zipfile.ZipFile(path, "w", method, compresslevel=1) as book, book.open("xl/sheet.xml", "w") as sheet:
            for _ in range(megabytes):
                sheet.write(bytes(10**6))

    return write


def loops(path):
    for number in range(300):
        path.with_name(str(number)).symlink_to(path.parent)


def doubling(entry):
    return "a0: &a0 {x: 1}\n" + "".join(f"a{n + 1}: &a{n + 1} {entry.replace('@', f'*a{n}')}\n" for n in range(28))


def swept(*blocks):
    return "\n".join([*(line for line in PARAMETERS.splitlines() if "isolation" not in line), *blocks])


def span(count):
    return f"{{between: [1, 2], count: {count}}}"


def stripes(count):
    return IDA, f"{{kind: stripes, levels: [{', '.join(f'{n + 1} g' for n in range(count))}]}}"


def synthetic(keys):
    return "suite: suite.csv", f"synthetic: {{seed: 1, {keys}}}"


def frame(bays):
    return {"bays": ["6 m"] * bays, "columns": "column", "beams": "beam"}


STOREY = {"height": "3 m", "mass": "40 t"}
CASES = {
    "study": (with_a_file("study.yaml", hollow(99 * 10**6)), "larger than 1 MB"),
    "building": (with_a_file("building.yaml", hollow(10**6 + 1)), "larger than 1 MB"),
    "record": (with_a_file("motion 0.txt", hollow(10**10)), "larger than 100 MB"),
    "lines": (with_a_file("motion 0.txt", lambda path: path.write_text("1\n" * 3_000_000)), "over 2,000,000 lines"),
    "rows": (with_a_file("suite.csv", lambda path: path.write_text("path\n" + "a\n" * 10**6)), "over 100,000 rows"),
    "zip bomb": (with_a_file("suite.csv", archive(zipfile.ZIP_DEFLATED, 101)), "would unpack to over 100 MB"),
    "bzip2": (with_a_file("suite.csv", archive(zipfile.ZIP_BZIP2, 1)), "a method other than deflate"),
    "pattern": (with_a_file("x", loops, ("suite.csv", "'*/*/*/*/*.AT2'")), "over 100,000 names"),
    "aliases": (added(doubling("[@, @, @]")), "over 100,000 values"),
    "merges": (added(doubling("{<<: [@, @, @]}")), "over 100,000 values"),
    "alias to itself": (added("a: &a [*a]"), "inside its own anchor"),
    "merge of itself": (added("a: &a {<<: *a}"), "inside its own anchor"),
    "nesting": (added("a: " + "[" * 400_000), "nested over 30 deep"),
    "nesting by aliases": (added(doubling("[[@]]")), "nested over 30 deep"),
    "digits": (added("a: " + "9" * 50_000), "over 1,000 characters"),
    "integer": (added("a: 0x" + "f" * 900), "over 20 digits"),
    "count": (changed(("storeys: [1, 2]", f"storeys: [{10**19}]")), "1000000 or less"),
    "storeys": (building(storeys=[STOREY] * 201), "201 storeys. Make at most 200"),
    "bays": (building(frames={"A": frame(101)}), "101 bays. Make at most 100"),
    "members": (building(storeys=[STOREY] * 100, frames={"A": frame(100)}), "20,100 members and springs"),
    "stripes": (changed(stripes(1001)), "Give at most 1000"),
    "samples": (added(swept(UNCERTAINTY.replace("samples: 6", "samples: 1000000000"))), "10000 or less"),
    "synthetic": (changed(synthetic("count: 1000, duration: 600 s, dt: 1 ms")), "1,200,000,000 samples"),
    "steps": (changed(("0.005 s, free_vibration: 4 s", "0.00001 s, free_vibration: 3000 s")), "300,600,000 steps"),
    "push": (added("analyses: {a: {kind: pushover, roof_drift: 1 %, steps: 1000000}}"), "100000 or fewer"),
    "sweep": (
        added(swept(f"sweeps: {{braced: {{grid: {{size: &s {span(10_000)}, strength: *s, damping: *s}}}}}}")),
        "1,000,000,000,000 variants",
    ),
    "sweeps": (
        added(swept(f"sweeps: {{braced: &s {{grid: {{strength: {span(9000)}}}}}, as-built: *s}}")),
        "18,000 models",
    ),
    "models": (added(swept(f"sweeps: {{braced: {{grid: {{size: {span(9999)}}}}}}}", UNCERTAINTY)), "60,000 models"),
    "runs": (
        changed(
            ("motions:", swept(UNCERTAINTY.replace("samples: 6", "samples: 5000"), "motions:")),
            stripes(200),
            synthetic("count: 5, duration: 2 s"),
        ),
        "20,000,000 runs",
    ),
}


@pytest.fixture(scope="module")
def refusals(tmp_path_factory):
    root, studies = tmp_path_factory.mktemp("limits"), []
    for name, (write, _) in CASES.items():
        (root / name).mkdir()
        studies.append(write(root / name))
    done = subprocess.run([sys.executable, ROOT / "tests/oversized.py", *studies], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return dict(map(json.loads, done.stdout.splitlines()))


@pytest.mark.parametrize("name", CASES)
def test_it_is_refused_with_its_limit(refusals, name):
    assert CASES[name][1] in refusals[name]
