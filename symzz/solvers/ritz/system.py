"""A stiffness form on one space: its static response, its modes and its buckling factors."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from symzz.errors import InputError
from symzz.laminate.values import Array
from symzz.results.refinement import TooFineError
from symzz.solvers.eigenpairs import Level, Operator, buckling_modes, flexural_modes, without_rigid
from symzz.solvers.ritz.factors import BandedFactor, DenseFactor, NotPositiveError
from symzz.solvers.ritz.iteration import Iteration, StalledError, working_bytes
from symzz.solvers.ritz.space import Space

MAX_BYTES = 2**30
"""The most that a factor, or an iteration, may take."""

_QUICK_FACTOR = 7e7  # operations, below which an iteration would take longer to set up
_EXACT = 1e-8  # a share of the energy that rounding may take without being corrected for
_MOST_CORRECTIONS = 6
_SMALLER = [4, 2]  # polynomials fewer, in the bases whose answers a dense factor also holds

Found = tuple[Space, Array]
"""Modes as rows of unknowns, and the space that they belong to."""


def affordable(spaces: Iterable[Space], least: int, is_static: bool = False) -> list[Space]:
    """The first of these that fit in memory. Refused, with none assembled, unless `least` do."""
    fitting: list[Space] = []
    for space in spaces:
        needed = min(space.nbytes, working_bytes(space)) if is_static else space.nbytes
        if needed > MAX_BYTES:
            if len(fitting) < least:
                raise InputError(
                    f"this plate needs {space.size} unknowns and {needed / 2**30:.1f} GiB, "
                    f"and the limit is {MAX_BYTES / 2**30:g} GiB; ask for fewer half-waves "
                    "or modes"
                )
            break
        fitting.append(space)
    return fitting


def _rounding(factor: DenseFactor | BandedFactor, modes: Array) -> float:
    """Of the eigenvalues of modes that have unit energy."""
    return float(factor.rounding(modes).max(initial=0)) if isinstance(factor, BandedFactor) else 0.0


@dataclass(frozen=True, eq=False)
class System:
    space: Space
    stiffness: Array

    @cached_property
    def factor(self) -> DenseFactor | BandedFactor:
        try:
            return self.space.factorised(self.stiffness)
        except NotPositiveError:
            raise self._too_fine() from None

    def _too_fine(self) -> TooFineError:
        return TooFineError(
            f"the stiffness with {self.space.size} unknowns is singular in double precision; "
            "loosen the tolerance, or lower the contrast between moduli"
        )

    def _centred(self, solve: Operator) -> Operator:
        rigid = self.space.rigid
        return without_rigid(solve, self.space.drift, rigid) if len(rigid) else solve

    @cached_property
    def _iteration(self) -> Iteration:
        return Iteration(self.space, self.stiffness)

    def respond(self, forces: Array, tolerance: float, fewer: int = 0) -> Array:
        """The unknowns under `Space.vector`'s forces, with `fewer` polynomials if it is dense."""
        space, vector = self.space, self.space.vector(forces)
        if not space.is_dense and space.size * space.bandwidth**2 > _QUICK_FACTOR:
            with suppress(StalledError):
                return self._centred(partial(self._iteration.solve, tolerance=tolerance))(vector)[0]
            if space.nbytes > MAX_BYTES:
                raise self._too_fine()
        return self._by_factor(vector, fewer)

    def _by_factor(self, vector: Array, fewer: int) -> Array:
        factor = self.factor
        if isinstance(factor, DenseFactor):
            return self._centred(lambda rows: factor.solve(rows, fewer))(vector)[0]
        solve = self._centred(factor.solve)
        unknowns = solve(vector)
        energy = float(np.vdot(unknowns, vector))
        if factor.rounding(unknowns)[0] > _EXACT * energy:
            for _ in range(_MOST_CORRECTIONS):
                residual = vector - self.space.resistance(self.stiffness, unknowns[0])
                step = solve(residual)
                unknowns = unknowns + step
                if abs(np.vdot(step, residual)) <= 1e-2 * _EXACT * energy:
                    break
            else:
                raise self._too_fine()
        return unknowns[0]

    def vibrate(self, mass: Array, transverse: Array, count: int, tolerance: float) -> Level[Found]:
        """The lowest frequencies at which the form `transverse` has most of the kinetic energy."""
        space, inertia = self.space, self.space.operator(mass)
        solve = without_rigid(self.factor.solve, inertia, space.rigid)
        omega, modes = flexural_modes(
            solve, inertia, space.operator(transverse), space.size, count, tolerance
        )
        coarser = [omega / np.sqrt(share) for share in self._shares(inertia, modes)]
        return Level(omega, (space, modes), _rounding(self.factor, modes), coarser)

    def buckle(self, work: Array, count: int, tolerance: float, shift: float = 0.0) -> Level[Found]:
        """The lowest factors on the geometric form `work`. `shift` is a guess from below."""
        space, drive = self.space, self.space.operator(work)
        while shift:
            try:
                factor = space.factorised(self.stiffness - shift * work)
                break
            except NotPositiveError:
                _ = self.factor  # refuses if the shift is not the cause
                shift /= 2
        else:
            factor = self.factor
        solve = self._centred(factor.solve)
        factors, modes = buckling_modes(solve, drive, space.size, count, tolerance, shift)
        level = Level(factors, (space, modes), _rounding(factor, modes))
        if shift or not len(factors):
            return level
        return replace(level, coarser=[factors / share for share in self._shares(drive, modes)])

    def _shares(self, drive: Operator, modes: Array) -> list[Array]:
        """A smaller basis raises an eigenvalue by the share of its mode's energy that it lacks."""
        if not isinstance(self.factor, DenseFactor) or not len(modes):
            return []
        return list(self.factor.energy_shares(drive(modes), _SMALLER).clip(1e-6))
