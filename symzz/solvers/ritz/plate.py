"""The Ritz method: any theory, any laminate, and each edge supported, clamped or free."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from symzz.laminate.values import Array, flag, whole
from symzz.plates.loads import InPlaneLoad, Load, UniformLoad
from symzz.plates.plate import Plate, checked_plate, require_rectangle, warn_if_block
from symzz.results.modes import (
    Buckling,
    Label,
    Modes,
    Shape,
    buckling_result,
    compression,
    crimping_limit,
)
from symzz.results.refinement import Refinement, checked_tolerance
from symzz.results.solution import Solution, Traits
from symzz.results.theory_field import TheoryField
from symzz.section.integrals import Integrals
from symzz.section.kinematics import W
from symzz.section.recovery import Recovery
from symzz.solvers.eigenpairs import Level
from symzz.solvers.energy import Energy, couples_in_plane
from symzz.solvers.preload import checked_preload, stable_compression
from symzz.solvers.ritz.grading import half_waves_of_modes
from symzz.solvers.ritz.ladders import MAX_TERMS, Ladders, Solved
from symzz.solvers.ritz.space import Space
from symzz.solvers.ritz.supports import Unknowns, mechanisms, refuse_mechanism
from symzz.solvers.ritz.system import Found, System
from symzz.solvers.stretch import Squeeze
from symzz.theories.catalogue import TheoryLike, warping

MAX_MODES = 200
_EVERYWHERE = UniformLoad(1.0)
_KEPT_BYTES = 2**27  # of factors, for the next load or analysis


class Ritz:
    """A rectangular plate on real supports, in products of polynomials or of graded splines.

    It refines until deflections, frequencies and buckling loads are within `tolerance`, and
    stresses and in-plane displacements within `stress_tolerance`. Polynomials serve where they
    suffice; otherwise knots crowd towards edges, corners and the rims of loads. `max_terms` caps
    the functions a side. A `preload` stiffens or softens statics and modes. Results
    report the `accuracy` reached.

    >>> import symzz as sz
    >>> sheet = sz.Material.isotropic(E=10.92, nu=0.3, rho=1)  # so that D = 1
    >>> plate = sz.Plate(sz.Laminate([sz.Ply(sheet, 0, 1)]), a=1000, b=1000, edges="CCCC")
    >>> (Ritz(plate, "CLT").modes(1).omega * 1000**2).round(2)
    array([35.99])
    """

    def __init__(
        self,
        plate: Plate,
        theory: TheoryLike = "SiZZ",
        *,
        tolerance: float = 1e-3,
        stress_tolerance: float = 1e-2,
        max_terms: int = MAX_TERMS,
        preload: InPlaneLoad | None = None,
    ) -> None:
        require_rectangle(checked_plate(plate), "Ritz")
        self.plate, self.warping = plate, warping(plate, theory)
        self._tolerances = (
            checked_tolerance(tolerance, "tolerance"),
            checked_tolerance(stress_tolerance, "stress_tolerance"),
        )
        self._max_terms = whole(max_terms, "max_terms", 16, MAX_TERMS)
        self._preload = checked_preload(preload)
        self._section = Integrals(self.warping.profile, plate.added_mass)
        self._recovery = Recovery(self._section)
        self._energy = Energy(self._section)
        self._systems: dict[tuple[Space, bool], System] = {}
        warn_if_block(plate)

    def static(self, load: Load, *, thickness_stretch: bool = False) -> Solution:
        """The response to a load. `thickness_stretch` adds the first-order effect of sigma_33."""
        load, stretch = Load.of(load), flag(thickness_stretch, "thickness_stretch")
        load.check(self.plate)
        if load.parts:  # the other loads are in equilibrium by themselves
            refuse_mechanism(self.plate.edges, "a static load")
        name, kinks = self.warping.theory.name, self._section.is_first_order
        traits = Traits("Ritz", name, *self._tolerances, stretches=stretch, kinks=kinks)
        solution = Solution(self.plate, load, partial(self._refinement, stretch), traits)
        solution.settle()
        return solution

    def modes(self, count: int = 6) -> Modes:
        """The lowest flexural modes: those in which w carries most of the kinetic energy."""
        count, energy = whole(count, "the number of modes", 1, MAX_MODES), self._energy

        def solve(space: Space) -> Level[Found]:
            system = self._system(space)
            return system.vibrate(energy.mass, energy.transverse_mass, count, self._tolerances[0])

        rigid = mechanisms(self.plate.edges)
        waves = half_waves_of_modes(self.plate, self._bending, count + rigid)
        ladders = self._ladders(couples_in_plane(energy.mass))
        is_mirrored = not (self._preload and self._preload.Nxy)
        level, accuracy = ladders.eigenvalues(
            solve, waves, count, "frequencies", 1 / 2, is_mirrored
        )
        return Modes(level.values, *self._describe(*level.modes), accuracy, rigid)

    def buckling(
        self, Nx: float = 0.0, Ny: float = 0.0, Nxy: float = 0.0, *, count: int = 3
    ) -> Buckling:
        """The lowest factors on uniform forces per unit length. Compression is negative."""
        pressure, count = compression(Nx, Ny, Nxy), whole(count, "count", 1, MAX_MODES)
        if pressure is None:
            return Buckling(np.empty(0))
        level, accuracy, limit = self._buckle(pressure, count)
        found = Buckling(level.values, *self._describe(*level.modes), accuracy)
        thickness = float(self._section.layers.thickness)
        return buckling_result(self.plate, found, count, limit, thickness)

    def __repr__(self) -> str:
        return f"<Ritz with {self.warping.theory.name}, edges {self.plate.edges}>"

    @property
    def _bending(self) -> Array:
        return self._section.stiffness[3:6, 3:6]

    def _ladders(self, in_plane: bool) -> Ladders:
        """Mean u and v are left out unless they are loaded, or something couples them to w."""
        directions = tuple(self._energy.directions.tolist())
        first = 0 if in_plane or couples_in_plane(self._energy.stiffness) else W
        solved = tuple(range(first, len(directions)))
        unknowns = Unknowns(directions, solved, self._section.is_first_order)
        return Ladders(self.plate, self._energy, unknowns, *self._tolerances, self._max_terms)

    @cached_property
    def _preloaded(self) -> Array:
        if self._preload is None:
            return self._energy.stiffness
        refuse_mechanism(self.plate.edges, "a preload")
        pressure = stable_compression(self._preload, lambda p: self._buckle(p, 1)[0].values[0])
        return self._energy.stiffness - self._energy.geometric(pressure)

    def _system(self, space: Space, preloaded: bool = True) -> System:
        key = space, preloaded and self._preload is not None
        if (system := self._systems.get(key)) is None:
            system = System(space, self._preloaded if preloaded else self._energy.stiffness)
            if sum(kept.nbytes for kept, _ in [*self._systems, key]) > _KEPT_BYTES:
                self._systems = {}
            if space.nbytes <= _KEPT_BYTES:
                self._systems[key] = system
        return system

    def _field(self, space: Space, vector: Array) -> TheoryField:
        return TheoryField(self.plate, self._recovery, space.field(vector, self._energy.to_fields))

    def _refinement(self, stretch: bool, load: Load) -> Refinement:
        imposed = np.zeros(len(self._section.stiffness))
        if not load.is_transverse:
            imposed = load.initial(self._section.layers).resultants(self._section)
        ladders = self._ladders(stretch or bool(imposed[:3].any()))
        return ladders.static(load, partial(self._respond, load, imposed, stretch))

    def _respond(
        self, load: Load, imposed: Array, stretch: bool, space: Space
    ) -> Callable[[int], Solved]:
        strains = self._energy.strains
        forces = space.work(_EVERYWHERE, imposed @ strains)
        for part in load.parts:
            forces[W] += part.project(space.X, space.Y)

        def solved(fewer: int) -> Solved:
            system = self._system(space)
            unknowns = system.respond(forces, min(self._tolerances), fewer)
            field = replace(self._field(space, unknowns), load=load)
            if stretch:
                resultants = self._squeeze.work
                works = (space.work(p, resultants @ p.shares @ strains) for p in load.parts)
                response = system.respond(-sum(works, 0 * forces), min(self._tolerances), fewer)
                field = replace(field, stretch=self._squeeze.of(self._field(space, response)))
            energy = float(space.vector(forces)[0] @ unknowns)
            return Solved(field, unknowns[None] / math.sqrt(energy if energy > 0 else 1.0))

        return solved

    @cached_property
    def _squeeze(self) -> Squeeze:
        return Squeeze(self.plate, self._section)

    def _buckle(self, pressure: Array, count: int) -> tuple[Level[Found], float, float]:
        """The factors, their error, and the limit that shear crimping sets on them."""
        refuse_mechanism(self.plate.edges, "buckling")
        limit, work = (
            float(crimping_limit(self._section, pressure)),
            self._energy.geometric(pressure),
        )
        least, most = np.linalg.eigvalsh(pressure)
        shift = 0.0

        def solve(space: Space) -> Level[Found]:
            nonlocal shift
            system = self._system(space, preloaded=False)
            if not shift and least < -2 * most:  # strong tension: work up from compression alone
                alone = self._energy.geometric(pressure - least * np.eye(2))
                shift = system.buckle(alone, 1, 0.01).values[0]
                for _ in range(2):
                    rough = system.buckle(work, 1, 0.1, shift).values
                    shift = 0.7 * rough[0] if len(rough) else 10 * shift
            level = system.buckle(work, count, self._tolerances[0], shift)
            coarser = [np.minimum(values, limit) for values in level.coarser]
            return replace(level, values=np.minimum(level.values, limit), coarser=coarser)

        waves = half_waves_of_modes(self.plate, self._bending, count, pressure)
        ladders, is_mirrored = self._ladders(False), not pressure[0, 1]
        return *ladders.eigenvalues(solve, waves, count, "buckling factors", 1, is_mirrored), limit

    def _describe(self, space: Space, modes: Array) -> tuple[tuple[Label, ...], tuple[Shape, ...]]:
        shapes = (Shape(self.plate, partial(self._field, space, mode)) for mode in modes)
        return space.labels(modes), tuple(shapes)
