"""Navier's solution for any plate theory and any laminate."""

from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from symzz.laminate.values import Array
from symzz.plates.loads import InPlaneLoad, Load
from symzz.plates.plate import Plate, warn_if_block
from symzz.results.fields import Approximation, FieldSum
from symzz.results.modes import Buckling, Label, Shape, buckling_result, crimping_limit
from symzz.results.solution import Traits
from symzz.results.theory_field import Stretch, TheoryField
from symzz.section.enriched import EnrichedProfile
from symzz.section.integrals import Integrals
from symzz.section.kinematics import W
from symzz.section.recovery import Recovery
from symzz.solvers.waves import equations
from symzz.solvers.waves.half_waves import lowest_buckling
from symzz.solvers.waves.series import Harmonics, WaveSolver
from symzz.solvers.waves.tails import edge_fields
from symzz.theories.catalogue import TheoryLike, warping
from symzz.theories.numeric.gauss import RunningIntegral


class Navier(WaveSolver):
    """A plate theory solved exactly, term by term, on simple supports.

    Unless the laminate is cross-ply, w gains a term cos(p x) cos(q y), and the supports are
    relaxed: `cosine="locked"` holds that term at zero and `"free"` lets it be. Loads other
    than sines are summed until w is within `tolerance`, and stresses and in-plane displacements
    within `stress_tolerance`, of their peaks, with up to `max_terms` half-waves a side. The forces
    of a `preload` stiffen or soften `static` and `modes`.

    >>> import symzz as sz
    >>> cfrp = sz.Material(E1=25, E2=1, G12=0.5, G13=0.5, G23=0.2, nu12=0.25, rho=1)
    >>> plate = sz.Plate(sz.Laminate.from_layup("[0/90]2", cfrp, thickness=1), a=10, b=10)
    >>> Navier(plate, "SiZZ").modes(1).omega.round(5)
    array([0.11425])
    """

    def __init__(
        self,
        plate: Plate,
        theory: TheoryLike = "SiZZ",
        *,
        cosine: str = "locked",
        tolerance: float = 1e-5,
        stress_tolerance: float = 2e-3,
        max_terms: int = 1024,
        preload: InPlaneLoad | None = None,
    ) -> None:
        super().__init__(plate, cosine, tolerance, stress_tolerance, max_terms, preload)
        self.warping = warping(plate, theory)
        self._section = Integrals(self.warping.profile, plate.added_mass)
        self._recovery = Recovery(self._section)
        self._locked = self.cosine == "locked"
        warn_if_block(plate)
        self._warn_of_supports()

    def __repr__(self) -> str:
        return f"<Navier with {self.warping.theory.name}, cosine {self.cosine}>"

    def _traits(self, stretch: bool) -> Traits:
        name, kinks = self.warping.theory.name, self._section.is_first_order
        options = {"stretches": stretch, "kinks": kinks, "is_periodic": True}
        return Traits("Navier", name, *self._tolerances, **options)

    def _lowest_factors(self, pressure: Array, count: int) -> tuple[Array, Array]:
        plate = self.plate
        return lowest_buckling(self._section, plate.a, plate.b, pressure, self._locked, count)

    def _critical(self, pressure: Array) -> float:
        limit = float(crimping_limit(self._section, pressure, self._locked))
        return min(super()._critical(pressure), limit)

    def _buckling(self, pressure: Array, labels: tuple[Label, ...], factors: Array) -> Buckling:
        limit = float(crimping_limit(self._section, pressure, self._locked))
        shapes = tuple(Shape(self.plate, partial(self._buckle, label)) for label in labels)
        found, thickness = Buckling(factors, labels, shapes), float(self._layers.thickness)
        return buckling_result(self.plate, found, len(labels), limit, thickness)

    def _field(
        self, harmonics: Harmonics, unknowns: Array, recovery: Recovery, **loading: Any
    ) -> TheoryField:
        is_sine = np.arange(unknowns.shape[-1]) != W
        return TheoryField(self.plate, recovery, harmonics.field(unknowns, is_sine), **loading)

    def _respond(self, load: Load, stretch: bool, harmonics: Harmonics) -> Approximation:
        section, k, initial = self._section, harmonics.waves, load.initial(self._layers)
        compliance = self._compliance(k)
        unit = compliance[..., W]
        unknowns = harmonics.pressures.sum(axis=1)[:, None, None] * unit
        if harmonics.tails:
            resultants = initial.resultants(section)
            forces = resultants @ equations.wave_strains(k, section.columns)
            unknowns += harmonics.uniform[:, None, None] * (compliance @ forces[..., None])[..., 0]
        reaction = self._reaction(unknowns[..., W], unit)
        unknowns += reaction[..., None] * unit
        pressures = harmonics.pressures[:, None] + reaction[..., None] / 2
        found = self._field(
            harmonics,
            unknowns,
            self._recovery,
            load=load,
            reaction=partial(harmonics.field, reaction[..., None], np.array([False])),
            stretch=self._stretch(harmonics, unknowns, pressures) if stretch else None,
        )
        if harmonics.tails is None:
            return found
        edges = edge_fields(section, resultants, harmonics.tails)
        return replace(found, field=FieldSum([found.field, *edges]))

    @cached_property
    def _mirrors(self) -> bool:
        """Whether the two waves of a term are mirror images, so that one will do."""
        return self._layers.is_cross_ply and not self._section.shear[:1, 1:2].any()

    def _compliance(self, k: Array) -> Array:
        if not self._mirrors or len(k) == 1:
            return equations.inverse(equations.stiffness(self._section, k, self._pressure))
        first = equations.inverse(equations.stiffness(self._section, k[:, :1], self._pressure))
        signs = np.r_[1, -1, 1, [1, -1] * (self._section.columns // 2)]
        return first * np.array([np.outer(signs, signs) ** power for power in (0, 1)])

    def _reaction(self, w: Array, unit: Array) -> Array:
        return equations.locking_reaction(w, unit[..., W]) * self._locked

    @cached_property
    def _stretch_maps(self) -> tuple[Integrals, Recovery, Array, Array, Array]:
        """An enriched section, and the work that sigma_33 and grad w(z) do on its strains."""
        recovery, layers = self._recovery, self._layers
        datum = recovery.stretch(np.zeros(()), layers.mid)
        profile = EnrichedProfile(recovery.profile)
        enriched = Recovery(Integrals(profile))

        def normal(z: Array, ply: Array) -> Array:
            return (
                enriched.contraction(z, ply)[..., None]
                * recovery.normal_stress(z, ply)[..., None, :]
            )

        def shear(z: Array, ply: Array) -> Array:
            stress = layers.shear[ply] @ profile.evaluate(z, ply, 1)
            return stress[..., None] * (recovery.stretch(z, ply) - datum)[..., None, None, :]

        works = (RunningIntegral(f, profile.rule, layers).total for f in (normal, shear))
        return enriched.section, enriched, datum, next(works), next(works)

    def _stretch(self, harmonics: Harmonics, unknowns: Array, pressures: Array) -> Stretch:
        """Solve once more, for the stress r sigma_33 and the shear strain grad w(z)."""
        section, recovery, datum, normal_work, shear_work = self._stretch_maps
        k = harmonics.waves
        channels = equations.wave_channels(k, unknowns, pressures)
        strains = equations.wave_strains(k, section.columns)
        forces = -((channels @ normal_work.T)[..., None, :] @ strains)[..., 0, :]
        forces[..., 3:] += (k[..., None] * np.tensordot(channels, shear_work, (-1, -1))).sum(-2)
        compliance = equations.inverse(equations.stiffness(section, k, self._pressure))
        response, unit = (compliance @ forces[..., None])[..., 0], compliance[..., W]
        response += self._reaction(response[..., W], unit)[..., None] * unit
        return Stretch(self._field(harmonics, response, recovery), self._recovery, datum)

    def _frequencies(self, m: Array, n: Array) -> Array:
        k = equations.wave_vectors(self.plate.a, self.plate.b, m, n)
        if self._mirrors:
            return equations.frequencies(self._section, k[:, :1], False, self._pressure)
        return equations.frequencies(self._section, k, self._locked, self._pressure)

    def _mode(self, label: Label, omega: float) -> Approximation:
        harmonics = Harmonics.single(self.plate, label)
        unknowns = equations.flexural_modes(
            self._section, harmonics.waves, self._locked, self._pressure
        )
        return self._field(harmonics, unknowns, self._recovery)

    def _buckle(self, label: Label) -> Approximation:
        harmonics = Harmonics.single(self.plate, label)
        unit = equations.flexibility(equations.stiffness(self._section, harmonics.waves))
        active = equations.lower_waves(1 / unit[..., W]) | self._locked
        return self._field(harmonics, unit / unit[..., W, None] * active[..., None], self._recovery)
