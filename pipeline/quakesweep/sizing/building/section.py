"""A section whose stiffness, hinges and shear capacity follow from its bars, under each member's own gravity load."""

import math
from functools import lru_cache
from typing import Any

from pydantic import model_validator

from quakesweep.elements.beam_column import BendingPlane
from quakesweep.errors import FieldError
from quakesweep.io.choices import choice_key
from quakesweep.io.schema import Schema
from quakesweep.laws.base import Hinge, InteractionPoint
from quakesweep.sizing.concrete_section import ConcreteSection, HingeValues
from quakesweep.structure.section import MAX_HINGE_LENGTH_RATIO, Section

_SECTION_KEYS = "depth", "width", "area", "inertia", "shear_area", "elastic_modulus", "shear_capacity"
_HINGE_KEYS = "length", "strength", "negative_strength", "interaction", "hardening"


class _DesignBlock(Schema):
    """A wrapper that validates a design, so that its errors are reported under the key `design`."""

    design: ConcreteSection


class DesignableSection(Section):
    """The cross-section of a beam, column or wall. Its public name is `Section`.

    It is a rectangle, and each property of the rectangle can be overridden. With no `width`, give all of `area`,
    `inertia` and `shear_area`. Members stay elastic in shear and under axial force.

    Attributes:
        depth: The dimension in the plane of bending (m). Required, unless there is a `design`.
        width: The dimension across that plane (m). None by default.
        area: The area (m2). By default, the rectangle's.
        inertia: The second moment of area (m4). By default, that of the uncracked rectangle.
        shear_area: The shear area (m2). By default, the area over 1.2.
        torsion_constant: The torsion constant (m4), which only single members in a plan use. By default, the
            rectangle's, or 0 if `area` is given.
        elastic_modulus: Young's modulus (Pa). Required, unless there is a `design`.
        poisson_ratio: Poisson's ratio. 0.2 by default.
        shear_modulus: The shear modulus (Pa), in place of `poisson_ratio`. By default, it follows from that ratio.
        shear_capacity: The shear strength (N), for the demand `peak_shear_utilisation`. None by default.
        tension_capacity: The axial strength in tension (N), for `peak_axial_utilisation`. None by default.
        compression_capacity: The axial strength in compression (N), for the same demand. None by default.
        hinge: A hinge from `quakesweep.laws`, placed at the face of the joint at each end. By default there is none,
            and the member is elastic.
        design: A mapping that describes a reinforced concrete section. It gives the dimensions, stiffness, hinge and
            shear capacity, under each member's own gravity load. None by default.

    Examples:
        >>> from quakesweep.buildings import Section
        >>> section = Section(depth="60 cm", width="30 cm", elastic_modulus="25 GPa")
        >>> round(section.flexural_rigidity)
        135000000
    """

    design: ConcreteSection | None = None

    @model_validator(mode="before")
    @classmethod
    def _fill_from_design(cls, block: Any) -> Any:
        """Fill in the dimensions and the modulus from the `design`, if there is one.

        The axial load and the hinge's values are placeholders, which `bending` replaces for each member.
        """
        if not isinstance(block, dict) or not isinstance(design_keys := block.get("design"), dict):
            return block
        hinge, shear = block.get("hinge", {"kind": "peak_oriented"}), design_keys.get("shear")
        hinge = hinge.model_dump(exclude_unset=True) if isinstance(hinge, Hinge) else hinge
        _forbid_keys(block, _SECTION_KEYS, "'design' gives it")
        _forbid_keys(design_keys, ("compression",), "each member is designed for its own gravity load", "design")
        if isinstance(hinge, dict):
            _forbid_keys(hinge, _HINGE_KEYS, "'design' gives it", "hinge")
            if choice_key(str(hinge.get("kind"))) in map(choice_key, ("flag", "multilinear_elastic")):
                raise FieldError("a concrete hinge does not recentre. Use 'peak_oriented' or 'takeda'", "hinge", "kind")
            hinge = {**hinge, "length": "1 m", "strength": "1 N*m"}
        load = (isinstance(shear, dict) and shear.get("min_compression")) or "0 N"
        design = _DesignBlock.model_validate({"design": {**design_keys, "compression": load}}).design
        outer = design.rectangles[-1]
        shape = {"depth": f"{outer.depth} m", "width": f"{outer.width} m", "elastic_modulus": f"{design.modulus} Pa"}
        return {**block, **shape, "design": design, "hinge": hinge}

    def keys_to_dump(self, given: dict[str, Any]) -> dict[str, Any]:
        """Return the dumped keys without those that the `design` filled in, which would be refused as input."""
        if not self.design:
            return given
        derived = {"design": ("compression",), "hinge": _HINGE_KEYS}
        blocks = {key: _without(given[key], keys) for key, keys in derived.items() if given.get(key)}
        return _without(given, _SECTION_KEYS) | blocks

    @property
    def needs_axial_load(self) -> bool:
        return bool(self.design) or super().needs_axial_load

    def bending(self, name: str, clear_length: float, compression: float) -> BendingPlane:
        """Return the bending properties of one member. With a `design`, they are computed for its `compression` (N).

        `name` is the member's name, and `clear_length` (m) is between the faces of the joints.
        """
        if not self.design or not self.hinge:
            return super().bending(name, clear_length, compression)
        design = self.design.model_copy(update={"compression": round(compression)})  # so equal loads share a design
        try:
            values, shear_capacity = _hinge_and_shear(design)
        except FieldError as error:
            message = f"under the {compression / 1e3:.0f} kN of {name}, {error}"
            raise FieldError(message, "design", *error.keys) from None
        inertia, hinge = values.rigidity / self.elastic_modulus, _update_hinge(self.hinge, values)
        plain = self.model_copy(update={"inertia": inertia, "hinge": hinge})
        if values.length >= MAX_HINGE_LENGTH_RATIO * clear_length:
            message = (
                f"a hinge of {values.length:.3g} m is too long for {name}, which is {clear_length:.3g} m clear. Give a "
                "'hinge_length' under a sixth of the shortest member with this section. The rotation capacity falls "
                "in proportion, so for a wall prefer a 'base_hinge' with the sheet's values"
            )
            raise FieldError(message, "design", "hinge_length")
        with FieldError.under("hinge"):
            law = plain.hinge_law(hinge, name, clear_length, compression)
        return BendingPlane(
            name,
            values.rigidity,
            self.shear_rigidity,
            (law, law),
            shear_capacity=shear_capacity,
            rotation_capacities=(values.plastic_rotation,) * 2,
            axial_range=self.axial_range(_interaction_diagram(self.design), compression),
            design=design,
        )


def _forbid_keys(block: dict[str, Any], keys: tuple[str, ...], reason: str, *parents: str) -> None:
    """Raise FieldError, with this reason, if the block has one of these keys. `parents` is the block's key path."""
    for key in keys:
        if key in block:
            raise FieldError(f"{reason}. Remove this key", *parents, key)


def _without(block: dict[str, Any], keys: tuple[str, ...]) -> dict[str, Any]:
    return {key: value for key, value in block.items() if key not in keys}


@lru_cache(maxsize=1024)
def _hinge_and_shear(design: ConcreteSection) -> tuple[HingeValues, float | None]:
    """Return the hinge values and the shear capacity (N) of a section under its compression."""
    if design.shear and (design.shear.min_compression or 0.0) > design.compression + 1:
        raise FieldError("it is more than that load. Lower it", "shear", "min_compression")
    if (capacity := design.shear_capacity()) == 0:
        raise FieldError("the section carries no shear. Check its hoops", "shear")
    return design.hinge(), capacity


@lru_cache(maxsize=128)
def _interaction_diagram(design: ConcreteSection) -> tuple[InteractionPoint, ...]:
    return design.interaction()


def _update_hinge(hinge: Hinge, values: HingeValues) -> Hinge:
    """Return the hinge with the designed length, strengths and hardening."""
    keys = {key: getattr(values, key) for key in ("length", "strength", "hardening")}
    if not math.isclose(values.strength, values.negative_strength):
        if "negative_strength" not in type(hinge).model_fields:
            message = "the faces' bars differ, and this kind has one strength. Use 'peak_oriented'"
            raise FieldError(message, "hinge", "kind")
        keys["negative_strength"] = values.negative_strength
    return hinge.model_copy(update=keys)
