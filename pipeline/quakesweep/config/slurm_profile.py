"""The schema of a Slurm profile, which says what resources to request and how to prepare a node."""

import math
import re
from string import Template
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, model_validator

from quakesweep import units
from quakesweep.errors import FieldError
from quakesweep.io.schema import EditorHint, Positive, PositiveInt, Schema, in_unit

_SLURM_TIME = re.compile(r"(?:(\d+)-)?(\d+):([0-5]\d):([0-5]\d)")
# The options of sbatch that quakesweep sets from a key of the profile.
_KEY_FOR_OPTION = {name: name for name in ("partition", "account", "qos")}
_KEY_FOR_OPTION |= {"time": "wall_time", "nodes": "nodes", "cpus-per-task": "cores", "mem": "memory"}
# Each of these would hide the jobs or their logs from quakesweep, or change what they run.
_RESERVED_OPTIONS = ["array", "clusters", "dependency", "error", "export", "job-name", "ntasks-per-node", "open-mode"]
_RESERVED_OPTIONS += ["output", "quiet", "signal", "test-only", "wait", "wrap"]


def require_quotable(text: str) -> str:
    """Return the text, or raise ValueError if it is empty or cannot be passed to Slurm.

    No quoting can pass a line break through an #SBATCH line, or a backslash through the name of a log file.
    """
    if not text.strip():
        raise ValueError("it is empty. Give a value, or leave it out")
    if "\\" in text or not text.isprintable():
        raise ValueError("Slurm cannot be given a backslash, a line break or an invisible character. Remove it")
    return text


def _require_string(value: object) -> str:
    """Raise ValueError unless YAML read the value as text. Without quotes, the account 0042 would become 42."""
    if not isinstance(value, str):
        raise ValueError("YAML does not read this as one piece of text. Put it in quotes")
    return value


def _parse_minutes(written: object) -> int:
    """Convert a time such as '4 h' or '2-00:00:00' to whole minutes, rounded up."""
    if clock := _SLURM_TIME.fullmatch(str(written).strip()):
        days, hours, minutes, seconds = (int(part or 0) for part in clock.groups())
        length = (24 * days + hours) * 60 + minutes + seconds / 60
    elif re.fullmatch(r"[\d:-]+", str(written).strip()):
        raise ValueError(f"'{written}' is ambiguous. Write it like '4 h', '90 min', '04:00:00' or '2-00:00:00'")
    else:
        length = units.convert(written, "min")
    if length < 1:
        raise ValueError("Slurm counts whole minutes. Give 1 min or more")
    return math.ceil(round(length, 6))


def _validate_option(text: str) -> str:
    """Accept one long option of sbatch, unless quakesweep sets that option itself."""
    option = re.fullmatch(r"--([a-z][a-z-]*)(=.+)?", text)
    if not option:
        raise ValueError(f"'{text}' is not one long option. Write it like '--exclusive' or '--constraint=fast'")
    for name in (*_KEY_FOR_OPTION, *_RESERVED_OPTIONS):
        if name.startswith(option[1]):  # sbatch takes abbreviations
            remedy = f"Use the key '{_KEY_FOR_OPTION[name]}'" if name in _KEY_FOR_OPTION else "Remove it"
            raise ValueError(f"quakesweep decides --{name} itself. {remedy}")
    return text


def _validate_scratch(text: str) -> str:
    """Accept a path that is absolute, or that starts with a variable or `~`."""
    if not Template(text).is_valid():
        raise ValueError("a '$' must start a variable, like $TMPDIR or ${USER}. Run commands under 'setup'")
    if not text.startswith(("/", "$", "~")):
        raise ValueError(f"'{text}' is relative. Give a full path, or start with a variable like $TMPDIR")
    return text


def _validate_address(written: object) -> str:
    """Accept a host and a port, such as '127.0.0.1:8787'."""
    address = re.fullmatch(r"[\w.-]+:(\d+)", text := str(written))
    if not address or int(address[1]) >= 2**16:
        raise ValueError(f"'{text}' is not a host and a port. Write it like '127.0.0.1:8787'")
    return text


_RawText = Annotated[str, BeforeValidator(_require_string), EditorHint("text", "", False)]
_QuotableText = Annotated[_RawText, AfterValidator(require_quotable)]
_HostAndPort = Annotated[str, BeforeValidator(_validate_address), EditorHint("host and port", "127.0.0.1:8787", False)]


class SlurmProfile(Schema):
    """The keys of a Slurm profile. `wall_time` is stored in minutes, and `memory` in MiB."""

    mode: Literal["elastic", "allocation"]
    wall_time: Annotated[int, BeforeValidator(_parse_minutes), EditorHint("time, or hh:mm:ss", "4 h", False)]
    cores: PositiveInt
    jobs: PositiveInt | None = None
    nodes: PositiveInt | None = None
    memory: Annotated[float, Positive, in_unit("MiB")] | None = None
    partition: _QuotableText | None = None
    account: _QuotableText | None = None
    qos: _QuotableText | None = None
    sbatch_options: tuple[Annotated[_QuotableText, AfterValidator(_validate_option)], ...] = ()
    modules: tuple[_QuotableText, ...] = ()
    setup: tuple[_RawText, ...] = ()
    interface: _QuotableText | None = None
    scratch: Annotated[_QuotableText, AfterValidator(_validate_scratch)] | None = None
    dashboard: _HostAndPort | None = None

    @model_validator(mode="after")
    def _check_size_key(self) -> Self:
        """Require `jobs` in elastic mode and `nodes` in allocation mode, and reject the other key."""
        size_key, other_key = ("jobs", "nodes") if self.mode == "elastic" else ("nodes", "jobs")
        if getattr(self, other_key) is not None:
            raise FieldError(f"mode '{self.mode}' counts {size_key}. Write '{size_key}' in its place", other_key)
        if getattr(self, size_key) is None:
            raise FieldError(f"it needs '{size_key}'. Add how many to ask for", "mode")
        return self
