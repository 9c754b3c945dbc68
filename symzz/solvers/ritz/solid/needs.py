"""What an analysis has to resolve: lines and half-waves in the plane, and wavenumbers in z."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from symzz.laminate.layers import Layers
from symzz.laminate.stack import layers_of
from symzz.plates.loads import Load, PatchLoad, SineLoad
from symzz.plates.plate import Plate
from symzz.results.region import Region, strains_the_edges
from symzz.solvers.ritz.grading import Pair, Plan
from symzz.solvers.ritz.solid.shapes import Band

_SHORTEST = 10.0  # times 1 / its width: the shortest wave that a local disturbance is made of
_OWN_WAVE = 300.0  # the weight of a wave that is the whole answer


@dataclass(frozen=True)
class Needs:
    plate: Plate
    tolerance: float
    stress_tolerance: float

    @cached_property
    def _layers(self) -> Layers:
        return layers_of(self.plate.laminate)

    @property
    def _thickness(self) -> float:
        return float(self._layers.thickness)

    @property
    def _width(self) -> float:
        return min(self.plate.a, self.plate.b)

    @cached_property
    def _face(self) -> float:
        """The thinnest face of a sandwich, or else the whole thickness."""
        is_core = self._layers.is_core
        faces = np.bincount(is_core.cumsum(), np.diff(self._layers.interfaces) * ~is_core)
        return float(faces[faces > 0].min())

    def _band(self, highest: float, *pressed: tuple[float, float, float]) -> Band:
        lowest = math.pi / max(self.plate.a, self.plate.b)
        # At a clamp, shorter waves still hold about 1e-4 of the deflection, in inverse proportion.
        finer = float(np.clip(5e-4 / self.tolerance, 1, 20))
        shortest = finer * _SHORTEST / min(self._thickness, self._width)
        return Band(lowest, max(highest, shortest), pressed)

    def _at_edges(self, plan: Plan, at_mirrors: float) -> Plan:
        """`at_mirrors` is the layer at simple supports that are planes of symmetry."""
        layer = max(self._thickness, self.tolerance * self._width)  # or it could not matter
        mirror = "S" * self._layers.is_cross_ply
        return plan.with_edges([at_mirrors if x == mirror else layer for x in self.plate.edges])

    def plan_for_waves(self, half_waves: Pair) -> Plan:
        return self._at_edges(Plan(self.plate, half_waves), math.inf)

    def for_waves(self, half_waves: Pair) -> Band:
        m, n = half_waves
        return self._band(2 * math.pi * math.hypot(m / self.plate.a, n / self.plate.b))

    def for_wrinkles(self) -> Band:
        return self._band(2 / self._face)

    def for_stress(self, plan: Plan, region: Region) -> Plan:
        """A clamp holds each face's own thickness. Unless knots show that, its moment is high."""
        layers = [0.4 * self._face if edge == "C" else math.inf for edge in self.plate.edges]
        return plan.with_edges(layers).with_barriers(region, is_solid=True)

    def for_load(self, load: Load) -> tuple[Plan, Band]:
        plate, h = self.plate, self._thickness
        narrowest, pressed, at_mirrors = h, [], h if strains_the_edges(plate, load) else math.inf
        is_wave = plate.edges == "SSSS" and self._layers.is_cross_ply
        for part in load.parts:
            if isinstance(part, SineLoad):
                k = math.pi * part.m / plate.a, math.pi * part.n / plate.b
                pressed.append((*k, _OWN_WAVE if is_wave else 1.0))
                continue
            x, y = part.extent()
            if not x or min(*x, *y, plate.a - max(x), plate.b - max(y)) < 2 * h:
                at_mirrors = max(h, self.stress_tolerance * self._width)
            if x:
                wide, long = (np.ptp(marks) or h for marks in (x, y))
                narrowest = min(narrowest, wide, long)
                pressed += [(scale / wide, scale / long, 1.0) for scale in (0.5, 1.5, 4.0)]
        layer = max(narrowest, self.stress_tolerance * self._width)
        plan = Plan(plate).with_load(load, (layer, layer), math.inf, kinks=False)
        # The face spreads a patch's rim; `Ritz` grades there for the jump in its own shear.
        x_lines, y_lines = (
            tuple(x._replace(layer=layer / 1.5) for x in lines) for lines in plan.lines
        )
        plan = replace(plan, lines=(x_lines, y_lines))
        highest = max([_SHORTEST / narrowest, *(2 * math.hypot(*k[:2]) for k in pressed)])
        if any(isinstance(part, PatchLoad) for part in load.parts):
            highest = max(highest, 4 / self._face)  # under the rim, a face's shear has a cusp
        return self._at_edges(plan, at_mirrors), self._band(highest, *pressed)
