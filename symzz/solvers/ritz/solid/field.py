"""Displacements, stresses and resultants from the fields of a solid section."""

from dataclasses import dataclass

import numpy as np

from symzz.laminate.values import Array
from symzz.plates.loads import Load
from symzz.plates.plate import Plate
from symzz.results.fields import Field, Points
from symzz.section.kinematics import DERIVATIVES, SHIFTED, UP_TO_THIRD, X, Y
from symzz.solvers.ritz.solid.section import SolidSection


@dataclass(frozen=True)
class SolidField:
    plate: Plate
    section: SolidSection
    field: Field
    load: Load | None = None

    def displacement(self, points: Points) -> Array:
        jets = self.field.derivatives(points.x, points.y, DERIVATIVES[:3])
        maps = self.section.displacement(points.z, points.ply)[:, :, :3]
        moved = points.combine(jets.reshape(len(jets), -1), maps.reshape(len(maps), 3, -1))
        if any(self.section.initial.forces):
            x, y, z = points.x[points.position], points.y[points.position], points.z[points.height]
            moved += self.section.initial.displacement(x, y, z)
        return moved

    def stress(self, points: Points, constitutive: bool) -> Array:
        """Both sources of transverse stress have one limit. Equilibrium needs fewer shapes."""
        section, x, y = self.section, points.x, points.y
        jets = self.field.derivatives(x, y, DERIVATIVES if constitutive else UP_TO_THIRD)
        stress = points.combine(_channels(jets), section.stress(points.z, points.ply))
        if constitutive:
            return stress
        slopes = [_channels(jets[:, SHIFTED[axis]], 0.0) for axis in (X, Y)]
        pressures = self.load.on_faces(self.plate, x, y) if self.load else np.zeros((len(x), 2))
        sources = np.column_stack([*slopes, _channels(jets), pressures])
        stress[..., 3:] = points.combine(sources, section.balance(points.z, points.ply))
        return stress

    def resultants(self, x: Array, y: Array) -> Array:
        return _channels(self.field.derivatives(x, y, DERIVATIVES)) @ self.section.resultants.T


def _channels(jets: Array, constant: float = 1.0) -> Array:
    flat = jets[:, : len(DERIVATIVES)].reshape(len(jets), -1)
    return np.column_stack([flat, np.full(len(jets), constant)])
