"""The registry of extensions: laws, retrofits and record formats that users define outside quakesweep.

An extension is a class with a `name` and a `version`. It is found through `register`, or through an entry point in the
group `quakesweep.extensions` of an installed package.
"""

import re
import sys
from functools import cache
from importlib.metadata import entry_points
from pathlib import Path
from typing import ClassVar, TypeVar

import cloudpickle

from quakesweep.errors import Problem, warn

ENTRY_POINT_GROUP = "quakesweep.extensions"


class Extension:
    """What `CustomLaw`, `CustomRetrofit` and `RecordFormat` have in common."""

    name: ClassVar[str]
    version: ClassVar[str]

    @classmethod
    def label(cls) -> str:
        """Return the name and the version, as run keys and stores record them."""
        return f"{cls.name} {cls.version}"

    @classmethod
    def check_definition(cls) -> None:
        """Raise TypeError if the class cannot be used as an extension."""
        if not re.fullmatch(r"[a-z][a-z0-9_]*", str(getattr(cls, "name", ""))):
            raise TypeError(f"{cls.__name__} needs a name in lower case. Add a line like: name = 'my_device'")
        if not isinstance(getattr(cls, "version", None), str):
            raise TypeError(f"{cls.__name__} needs a version, as text. Add a line like: version = '1.0'")
        if missing := sorted(getattr(cls, "__abstractmethods__", ())):
            raise TypeError(f"{cls.__name__} is incomplete. Define {', '.join(missing)}")


_Extension = TypeVar("_Extension", bound=Extension)
registered: dict[str, type[Extension]] = {}  # by name: those that were given to `register`


def register(extension: type[_Extension]) -> type[_Extension]:
    """Make your own law, retrofit or record format available to studies in this process and their workers.

    Registering a name again replaces the earlier class, so a notebook cell can be edited and run again.

    Args:
        extension: A subclass of `CustomLaw`, `CustomRetrofit` or `RecordFormat`.

    Returns:
        The same class, so that this function can be used as a decorator.

    Raises:
        TypeError: If the class lacks a name, a version or a method, or if its name is that of a built-in one.

    Examples:
        >>> from quakesweep import extensions, retrofits
        >>> @extensions.register
        ... class Ballast(extensions.CustomRetrofit):
        ...     name, version = "ballast", "1.0"
        >>> Ballast.label()
        'ballast 1.0'
    """
    _check(extension)
    registered[extension.name] = extension
    return extension


def extensions_of(base: type[_Extension]) -> dict[str, type[_Extension]]:
    """Return the known subclasses of `base` by name. A registered class hides an installed one of the same name."""
    return {name: found for name, found in (installed() | registered).items() if issubclass(found, base)}


@cache
def installed() -> dict[str, type[Extension]]:
    """Load the extensions that installed packages declare. One that cannot be loaded is skipped, with a warning."""
    found: dict[str, type[Extension]] = {}
    for entry in sorted(entry_points(group=ENTRY_POINT_GROUP), key=lambda entry: entry.value):
        try:
            extension = entry.load()
            if entry.dist and not hasattr(extension, "version"):
                extension.version = entry.dist.version
            _check(extension)
            if (first := found.setdefault(extension.name, extension)) is not extension:
                raise TypeError(f"{first.__module__} already has an extension called '{extension.name}'")
        except Exception as error:
            message = f"this extension is not used, because it cannot be loaded: {error}. Fix or uninstall its package"
            warn(Problem(Path(entry.value), message))
    return found


def _check(extension: object) -> None:
    if not (isinstance(extension, type) and issubclass(extension, Extension)):
        raise TypeError(f"{extension!r} is not a subclass of CustomLaw, CustomRetrofit or RecordFormat")
    extension.check_definition()


def dumps(value: object) -> bytes:
    """Pickle a value for another process, together with the code of any extension in it.

    The workers therefore run exactly the code that the run keys describe, even if they cannot import it.
    """
    names = {extension.__module__ for extension in (installed() | registered).values()}
    modules = [sys.modules[name] for name in names - cloudpickle.list_registry_pickle_by_value() if name in sys.modules]
    for module in modules:
        cloudpickle.register_pickle_by_value(module)
    try:
        return bytes(cloudpickle.dumps(value))
    finally:
        for module in modules:
            cloudpickle.unregister_pickle_by_value(module)
