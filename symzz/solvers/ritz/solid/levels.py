"""Ever finer models of one plate. Each level has more functions in the plane and in z."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from symzz.laminate.values import Array
from symzz.plates.loads import Load, UniformLoad
from symzz.results.fields import Field
from symzz.results.refinement import graded_change
from symzz.section.initial import InitialState
from symzz.section.kinematics import W
from symzz.solvers.ritz.grading import Grade, Plan, Sides
from symzz.solvers.ritz.solid.section import SolidSection
from symzz.solvers.ritz.solid.shapes import BENDS, Shapes
from symzz.solvers.ritz.space import Space
from symzz.solvers.ritz.supports import Unknowns
from symzz.solvers.ritz.system import System, affordable


class _Step(NamedTuple):
    grade: Grade
    size: float  # of the least shape that is kept
    fewest: int  # shapes in each half
    most: int


_STEPS = (
    _Step(Grade(4, 1.3, 0.6, 0.07, 1.5), 0.2, 4, 10),
    _Step(Grade(5, 1.3, 0.3, 0.04, 1.6), 0.09, 7, 15),
    _Step(Grade(5, 1.15, 0.17, 0.02, 2.0), 0.04, 11, 20),
    _Step(Grade(6, 1.1, 0.1, 0.012, 2.1), 0.018, 15, 25),
    _Step(Grade(7, 1.05, 0.06, 0.007, 2.2), 0.007, 20, 31),
    _Step(Grade(8, 0.95, 0.035, 0.004, 2.5), 0.002, 26, 40),
    _Step(Grade(9, 0.85, 0.02, 0.002, 2.8), 0.0003, 36, 56),
)


@dataclass(frozen=True, eq=False)
class Model:
    """One level: a section, and its functions in the plane."""

    shapes: Shapes
    sides: Sides
    initial: InitialState
    prestress: Array | None

    @cached_property
    def section(self) -> SolidSection:
        return SolidSection(self.shapes, self.initial, self.prestress)

    def space(self, half: int) -> Space:
        solved = tuple(np.flatnonzero(self.section.halves == half).tolist())
        directions = tuple(self.section.directions.tolist())
        return Space(*self.sides, Unknowns(directions, solved, half == BENDS))

    def system(self, half: int) -> System:
        return System(self.space(half), self.section.stiffness)

    def field(self, half: int, vector: Array) -> Field:
        return self.space(half).field(vector, np.eye(len(self.section.halves)))

    def _forces(self, load: Load) -> Array:
        """The work on (fields, X, Y)."""
        forces = self.space(BENDS).work(UniformLoad(1.0), self.section.expansion)
        for part in load.parts:
            forces += np.multiply.outer(part.shares @ self.section.faces, part.project(*self.sides))
        return forces

    def respond(self, load: Load, tolerance: float) -> Field:
        """A half that only rounding loads is not solved."""
        forces = self._forces(load)
        stiffness = np.einsum("ddff->df", self.section.stiffness)[:3]
        reach = stiffness[0] * self.section.layers.thickness**2 + stiffness[1:].sum(axis=0)
        reach[W] = reach[W + 1] / self.section.layers.thickness**2  # w0 alone does not shear
        sizes, halves = np.abs(forces).max(axis=(1, 2)) / np.sqrt(reach), self.section.halves
        loaded = np.unique(halves[sizes > 1e-11 * sizes.max()])
        fields = (self.field(half, self.system(half).respond(forces, tolerance)) for half in loaded)
        return Field(sum((x.coefficients for x in fields), np.zeros_like(forces)), *self.sides)


def remaining_error(values: Sequence[Array], unit: Array | float) -> tuple[Array, float]:
    """A level has about a quarter of the error of the one before, so a third of the last change
    is left. Once three levels are known, about twice that is reported, and until then all of it.
    """
    best, change = graded_change(values, unit)
    return best, change * (0.6 if len(values) > 2 else 1.0)


def erratic_error(values: Sequence[Array], unit: Array | float) -> tuple[Array, float]:
    """Near a singular line, stresses can stand still for a level and then move on."""
    last, before = (graded_change(pair, unit)[1] for pair in (values[-2:], values[:2]))
    return values[-1], max(last, before / 2)


def models(
    plan: Plan,
    shapes: Shapes,
    initial: InitialState,
    prestress: Array | None = None,
    is_static: bool = False,
) -> list[Model]:
    """The levels that fit in memory: at least two, or else the plate is refused."""
    levels: list[Model] = []

    def spaces() -> Iterator[Space]:
        ranks, kept = shapes.ranks(), np.zeros(len(shapes.sizes), dtype=bool)
        for index, step in enumerate(_STEPS):
            # One more of each kind at least, so that a change shows every error.
            kept[np.flatnonzero(~kept)[shapes[~kept].ranks(by_direction=True) == 1]] = True
            kept |= (ranks <= step.fewest) | ((shapes.sizes > step.size) & (ranks <= step.most))
            sides = plan.polynomials(2 * index + 2) if plan.is_smooth else plan.graded(step.grade)
            levels.append(Model(shapes[kept], sides, initial, prestress))
            yield levels[-1].space(BENDS)

    count = len(affordable(spaces(), 2, is_static))
    return levels[:count]
