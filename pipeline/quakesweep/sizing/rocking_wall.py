"""The moment-rotation curve of a post-tensioned rocking wall, from its geometry and its bars."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from quakesweep.errors import FieldError
from quakesweep.io.schema import Angle, Length, Moment, Number, PositiveFraction, PositiveInt, Schema, Stress, in_unit
from quakesweep.laws.piecewise.multilinear_elastic import HingePoint, MultilinearElasticHinge
from quakesweep.sizing.rocking_joint import MAX_ROTATION, JointState, RockingJoint
from quakesweep.sizing.sheet import Calculation, Sheet

_CURVE_POINTS = 16
_Strain = Annotated[Number, Field(gt=0, le=0.02)]


def _cite_rubio(location: str) -> str:
    return f"Rubio (2020), {location}"


class Tendons(Schema):
    """Equal unbonded bars, evenly spaced about the wall's centre."""

    count: Annotated[PositiveInt, Field(le=100)]
    diameter: Length
    spacing: Length | None = None
    unbonded_length: Length
    elastic_modulus: Stress
    yield_stress: Stress
    prestress: Annotated[Number, Field(gt=0, lt=1)]  # after losses, as a fraction of the yield stress

    @model_validator(mode="after")
    def _check_spacing(self) -> Self:
        if self.count > 1 and (self.spacing or 0) < self.diameter:
            raise FieldError("several bars need a 'spacing' of at least their diameter. Give it, centre to centre")
        return self

    @property
    def area(self) -> float:
        """The area of one bar, in m2."""
        return math.pi * self.diameter**2 / 4

    @property
    def offsets(self) -> list[float]:
        """The signed distance of each bar from the wall's centre, in m."""
        return [(bar - (self.count - 1) / 2) * (self.spacing or 0) for bar in range(self.count)]


class RockingWall(Calculation):
    """A wall that rocks on its base, and is recentred by unbonded post-tensioned bars and by gravity."""

    kind: Literal["rocking_wall"] = "rocking_wall"
    length: Length
    thickness: Length
    cantilever_height: Length  # from the base to the resultant of the lateral loads
    elastic_modulus: Stress
    connection_factor: PositiveFraction  # the fraction of the elastic modulus that acts at the toe
    compression: Annotated[float, Field(ge=0), in_unit("N")]
    bars: Tendons
    service_strain: _Strain
    ultimate_strain: _Strain
    mechanical_ratio: PositiveFraction | None = None  # the reinforcement ratio wp, for the required bar area
    compressive_strength: Stress | None = None
    design_rotation: Angle | None = None
    design_moment: Moment | None = None

    @model_validator(mode="after")
    def _check_wall(self) -> Self:
        """Check that the bars fit and stay in tension, and that the base opens before the toe's service strain."""
        self.require_together("mechanical_ratio", "compressive_strength")
        if 2 * self.bars.offsets[-1] + self.bars.diameter > self.length or self.bars.diameter > self.thickness:
            raise FieldError("the bars do not fit in the wall. Check their diameter and spacing", "bars")
        if self.service_strain > self.ultimate_strain:
            raise FieldError("it is beyond 'ultimate_strain'. Check both", "service_strain")
        if (strain := self.joint.state_at(0).toe_strain) >= self.service_strain:
            raise FieldError(
                f"the toe is strained to {strain:.3g} before the base opens, which is beyond 'service_strain'. "
                "Lower the prestress or the load, or enlarge the wall"
            )
        if min(self.ultimate().bar_forces) <= 0:
            message = "a bar goes slack as the wall rocks. Raise the prestress, or move the bars inwards"
            raise FieldError(message, "bars")
        return self

    @property
    def joint(self) -> RockingJoint:
        """The mechanical model of the joint between the wall and its foundation."""
        bars = self.bars
        return RockingJoint(
            length=self.length,
            thickness=self.thickness,
            modulus=self.connection_factor * self.elastic_modulus,
            cantilever_height=self.cantilever_height,
            gravity=self.compression,
            positions=tuple(self.length / 2 + offset for offset in bars.offsets),
            bar_prestress=bars.prestress * bars.yield_stress * bars.area,
            bar_stiffness=bars.elastic_modulus * bars.area / bars.unbonded_length,
        )

    def ultimate(self) -> JointState:
        """Return the state at which the toe reaches its ultimate strain or a bar yields. The curve ends there."""
        return self.joint.state_at_limit(lambda state: max(self._utilisations(state).values()))

    def curve(self) -> list[JointState]:
        """Return states from decompression to the ultimate state.

        They are closer together at the start, where the curve bends most.
        """
        joint, end = self.joint, self.ultimate().rotation
        knee = joint.decompression_curvature * self.cantilever_height / 3  # this rotation doubles the curvature
        exponents = [(point / _CURVE_POINTS) ** 1.25 for point in range(1, _CURVE_POINTS + 1)]
        return [joint.state_at(knee * ((1 + end / knee) ** exponent - 1)) for exponent in exponents]

    def hinge(self, length: float) -> MultilinearElasticHinge:
        """Return the nonlinear elastic hinge at the wall's base, with this hinge length in m.

        It is valid up to the rotation of `ultimate`.
        """
        points = tuple(HingePoint.model_construct(rotation=each.rotation, moment=each.moment) for each in self.curve())
        strength = self.joint.decompression_moment
        return MultilinearElasticHinge.model_construct(length=length, strength=strength, points=points)

    def sheet(self) -> Sheet:
        sheet = Sheet("post-tensioned rocking wall")
        self._add_bars(sheet)
        self._add_decompression(sheet)
        self._add_limits(sheet)
        for number, state in enumerate(self.curve(), 1):
            sheet.add(
                f"moment at point {number}", "Σ Ti (yi - c/3) + N (h/2 - c/3)", (state.moment, "kN*m"),
                _cite_rubio("Eq. 4.30 to 4.38"),
                θ=(state.rotation, "rad"), c=(state.neutral_axis, "m"), ΣTi=(sum(state.bar_forces), "kN"),
            )  # fmt: skip
        sheet.notes += [
            "The prestress is that left after losses. The toe and the bars are elastic, and nothing is dissipated.",
            "Not checked: shear, sliding, buckling, anchorages, and bending of the panel above the base.",
        ]
        return sheet

    def _utilisations(self, state: JointState) -> dict[str, float]:
        """Return the ratio of demand to limit for each condition that ends the curve."""
        return {
            "the toe reaches its ultimate strain": state.toe_strain / self.ultimate_strain,
            "a bar yields": max(state.bar_forces) / (self.bars.area * self.bars.yield_stress),
            "rotations cease to be small": state.rotation / MAX_ROTATION,
        }

    # fmt: off
    def _add_bars(self, sheet: Sheet) -> None:
        """Add the bars' area, prestress and stiffness. The area is checked if `mechanical_ratio` is given."""
        bars, required = self.bars, None
        if self.mechanical_ratio and self.compressive_strength:
            force = self.mechanical_ratio * self.thickness * self.length * self.compressive_strength
            required = sheet.add(
                "required bar area", "wp b h ft / fpy", (force / bars.yield_stress, "cm2"), _cite_rubio("Eq. 4.28"),
                wp=(self.mechanical_ratio, "1"), b=(self.thickness, "m"), h=(self.length, "m"),
                ft=(self.compressive_strength, "MPa"), fpy=(bars.yield_stress, "MPa"),
            )
        area = sheet.add(
            "bar area", "Ap = n π d² / 4", (bars.count * bars.area, "cm2"),
            at_least=required, n=(bars.count, "1"), d=(bars.diameter, "mm"),
        )
        sheet.add(
            "prestressing force", "T0 = share fpy Ap", (bars.count * self.joint.bar_prestress, "kN"),
            share=(bars.prestress, "1"), fpy=(bars.yield_stress, "MPa"), Ap=(area, "cm2"),
        )
        sheet.add(
            "stiffness of a bar", "k = Ept Ai / lub", (self.joint.bar_stiffness, "kN/m"), _cite_rubio("Eq. 4.31, 4.32"),
            Ept=(bars.elastic_modulus, "GPa"), Ai=(bars.area, "cm2"), lub=(bars.unbonded_length, "m"),
        )

    def _add_decompression(self, sheet: Sheet) -> None:
        """Add the joint's modulus, and the moment and curvature at which the joint starts to open."""
        joint = self.joint
        sheet.add(
            "connection modulus", "Econ = factor E", (joint.modulus, "MPa"), _cite_rubio("§4.4.3.1"),
            factor=(self.connection_factor, "1"), E=(self.elastic_modulus, "MPa"),
        )
        source = _cite_rubio("Eq. 4.29")
        moment = sheet.add(
            "decompression moment", "Mdec = (T0 + N) h / 6", (joint.decompression_moment, "kN*m"), source,
            T0=(sheet["prestressing force"], "kN"), N=(self.compression, "kN"), h=(self.length, "m"),
        )
        sheet.add(
            "decompression curvature", "φdec = 12 Mdec / (Econ b h³)", (joint.decompression_curvature, "rad/m"),
            _cite_rubio("Eq. 4.35, with Mdec for its Mcon"), Mdec=(moment, "kN*m"), b=(self.thickness, "m"),
        )

    def _add_limits(self, sheet: Sheet) -> None:
        """Add the rotation at the service strain, if it is reached, and the ultimate state."""
        end, source = self.ultimate(), _cite_rubio("§4.4.3.1")
        if end.toe_strain >= self.service_strain:
            service = self.joint.state_at_limit(lambda state: state.toe_strain / self.service_strain)
            sheet.add(
                "service rotation", "θ at the service strain", (service.rotation, "rad"), source,
                εt=(service.toe_strain, "1"), c=(service.neutral_axis, "m"), M=(service.moment, "kN*m"),
            )
        ratios = self._utilisations(end)
        sheet.add(
            "ultimate rotation", f"θ at which {max(ratios, key=ratios.__getitem__)}", (end.rotation, "rad"), source,
            at_least=self.design_rotation,
        )
        sheet.add(
            "ultimate toe strain", "εt = c (3 θ / Lcant + φdec)", (end.toe_strain, "1"), _cite_rubio("Eq. 4.34"),
            c=(end.neutral_axis, "m"), θ=(end.rotation, "rad"), Lcant=(self.cantilever_height, "m"),
        )
        sheet.add(
            "ultimate bar stress", "(T0 / n + k θ (y - c)) / Ai", (max(end.bar_forces) / self.bars.area, "MPa"),
            _cite_rubio("Eq. 4.30 to 4.33"), y=(self.joint.positions[-1], "m"), c=(end.neutral_axis, "m"),
        )
        sheet.add("ultimate moment", "M at that rotation", (end.moment, "kN*m"), at_least=self.design_moment)
    # fmt: on
