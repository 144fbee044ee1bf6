"""A new user's first commands, in the current folder, with the quakesweep that is installed beside this Python."""

import os
import re
import signal
import subprocess
import sys
import time
from pathlib import Path

import quakesweep
from quakesweep.statistics.variables import flag_names

COMMAND = Path(sys.executable).with_name("quakesweep")
STUDY, OUT = "my study/study.yaml", Path("my study/out")
RUN = "run", STUDY, "--out", OUT, "--workers", "2"


def command(*arguments):
    done = subprocess.run([COMMAND, *arguments], capture_output=True, text=True, timeout=900)
    assert done.returncode == 0, done.stderr
    assert "warning" not in done.stderr.lower(), done.stderr
    return done


def as_in_a_terminal():
    os.setsid()
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # a shell's background jobs ignore it


def ctrl_c_once_runs_are_saved():
    journal = OUT / "journal.log"
    with subprocess.Popen([COMMAND, *RUN], stderr=subprocess.PIPE, text=True, preexec_fn=as_in_a_terminal) as process:
        while not journal.exists() or journal.read_bytes().count(b"\n") < 2:
            assert process.poll() is None, process.stderr.read()
            time.sleep(0.1)
        os.killpg(process.pid, signal.SIGINT)
        said = process.communicate(timeout=300)[1]
    assert process.returncode == 1, said
    besides_progress = [line for line in said.splitlines() if not re.match(r"\d+:\d\d:\d\d ", line)]
    assert [line.split(".")[0] for line in besides_progress] == ["Stopped"], said


assert Path(quakesweep.__file__).is_relative_to(sys.prefix)
for name in quakesweep.examples():
    quakesweep.init(Path("examples", name), example=name)
assert Path("examples/fibre-frame/models/fibre-frame/sections.py").exists()

command("init", "my study")
assert "Records:   44" in command("check", STUDY).stdout
ctrl_c_once_runs_are_saved()
ran = command(*RUN)
print(ran.stdout)
assert "left" in ran.stderr
assert "is better than as-built" in " ".join(ran.stdout.split())
assert "Verdict" in (OUT / "report.html").read_text(encoding="utf-8")
results = quakesweep.read(OUT)
medians = results["fragility"]["median"].sel(limit_state="damage")
assert (medians[1:] > 1.5 * medians[0]).all()
assert (flag_names(results["audit"].finding.sel(check="opensees")) == "agrees").any(axis=1).all()
command("export", OUT)
command("report", OUT, "--language", "es")
print("The wheel runs a study.")
