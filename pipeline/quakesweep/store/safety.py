"""Checks that a store is safe to open.

A store may come from anyone, and Zarr decodes it with whichever codecs its metadata name: in format 2, even `pickle`.
"""

import json
from pathlib import Path
from typing import Any

_SAFE_CODECS = "bytes", "vlen-utf8", "transpose", "sharding_indexed", "crc32c", "zstd", "gzip", "blosc"


def require_safe_store(store: Path) -> None:
    """Raise ValueError unless the store is in Zarr format 3 and uses only safe codecs.

    Every node is checked, and so is every copy of a node in consolidated metadata.
    """
    for path in store.rglob("zarr.json"):
        try:
            _require_safe_node(json.loads(path.read_bytes()))
        except (AttributeError, TypeError, RecursionError):
            raise ValueError(f"{path.relative_to(store)} is not Zarr's metadata") from None


def _require_safe_node(node: dict[str, Any]) -> None:
    """Check the metadata of one Zarr group or array, and the copies of other nodes' metadata that it holds."""
    if node.get("zarr_format") != 3:
        raise ValueError("a part of it is not in Zarr's format 3")
    _require_safe_codecs(node)
    for child in (node.get("consolidated_metadata") or {}).get("metadata", {}).values():
        _require_safe_node(child)


def _require_safe_codecs(block: dict[str, Any]) -> None:
    """Raise ValueError if a codec is not in `_SAFE_CODECS`. Codecs that are nested in another are checked too."""
    for codec in (*block.get("codecs", ()), *block.get("index_codecs", ())):
        if codec.get("name") not in _SAFE_CODECS:
            raise ValueError(f"it needs the codec {codec.get('name')!r}, which quakesweep does not write")
        _require_safe_codecs(codec.get("configuration") or {})
