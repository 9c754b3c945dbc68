"""Shear forces beside supports, where a solution's own values ripple."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from symzz.laminate.stack import layers_of
from symzz.laminate.values import Array
from symzz.plates.outline import Side
from symzz.plates.sides import Oval
from symzz.results.fields import Approximation
from symzz.results.region import STRIP_SHARE, Region


@dataclass(frozen=True)
class NearSupports:
    """Q across a support is smooth, and is extrapolated from just inside it, where it converges.

    Q along it has a layer about a thickness wide, which differs from theory to theory. A straight
    line through that layer would overshoot.
    """

    region: Region

    def resultants(
        self, field: Approximation, x: Array, y: Array, tolerance: float, shows_layer: bool
    ) -> Array:
        """(points, 8). If the model `shows_layer`, it is passed over only in very thin plates."""
        values, width = self.extrapolated(field, x, y, tolerance), self.region.width
        layer = 2 * float(layers_of(self.region.plate.laminate).thickness)
        if shows_layer and _depth_share(tolerance) * width < layer:
            return self._with_along(values, field.resultants, x, y)
        return values

    def nominal(self, field: Approximation, x: Array, y: Array) -> Array:
        """The resultants behind nominal stresses, which pass over a theory's thin layers."""
        return self._with_along(self.extrapolated(field, x, y), partial(self.inside, field), x, y)

    def extrapolated(
        self, field: Approximation, x: Array, y: Array, tolerance: float = 1.0
    ) -> Array:
        """With both parts of Q from a straight line through two points."""
        if not self._noisy:
            return field.resultants(x, y)
        # A straight line errs as the square of its length, against the nearest feature's.
        room = np.full(len(x), self.region.width)
        for singularity in self.region.singularities:
            room = np.minimum(
                room, 5 * np.hypot(*singularity.offset(x, y)).clip(singularity.radius)
            )
        depth = np.minimum(room * _depth_share(tolerance), self._deepest)
        share, normals = self._beside(x, y, depth)
        near, inward = share > 0, -depth * normals
        first = (np.array([x, y]) + share * inward)[:, near]
        inside = self._on_plate(*np.c_[first, first + inward[:, near]])
        every = field.resultants(np.r_[x, inside[0]], np.r_[y, inside[1]])
        values, (close, far) = every[: len(x)], np.split(every[len(x) :, 6:], 2)
        values[near, 6:] = close + share[near, None] * (close - far)
        return values

    def inside(self, field: Approximation, x: Array, y: Array) -> Array:
        """With each point first moved to at least 1% of the width from the support."""
        share, normals = self._beside(x, y, np.full(len(x), self._deepest))
        return field.resultants(*self._on_plate(*([x, y] - share * self._deepest * normals)))

    def normals(self, x: Array, y: Array) -> Array:
        """Of the support that each point is beside, or else zero: (2, points)."""
        return self._beside(x, y, np.full(len(x), self._deepest))[1]

    def _with_along(
        self, values: Array, along: Callable[[Array, Array], Array], x: Array, y: Array
    ) -> Array:
        """`values`, with the part of Q that is parallel to a support taken from `along`."""
        nx, ny = normals = self.normals(x, y)
        if (near := normals.any(axis=0)).any():
            tangents = np.column_stack([-ny, nx])[near]
            change = (along(x[near], y[near]) - values[near])[:, 6:]
            values[near, 6:] += (change * tangents).sum(axis=1, keepdims=True) * tangents
        return values

    @cached_property
    def _noisy(self) -> tuple[Side, ...]:
        """Clamps, and supports that curve or end in a singular corner."""
        corners = [s.start for s in self.region.singularities if s.cause == "corner"]
        x, y = np.reshape(corners, (-1, 2)).T
        return tuple(
            side
            for side in self.region.rough
            if side.support == "C"
            or (side.support == "S" and isinstance(side, Oval))
            or (side.support == "S" and (side.distance(x, y) < 1e-9 * self.region.width).any())
        )

    @cached_property
    def _deepest(self) -> float:
        """How far from a support Q may be taken: well short of any load's rim."""
        region, depth = self.region, STRIP_SHARE * self.region.width
        for part in region.load.parts if region.load else ():
            gaps = region.plate.outline.inset(*np.array(part.extent()))
            depth = min(depth, gaps[gaps > 1e-3 * region.width].min(initial=np.inf) / 3)
        return float(depth)

    def _beside(self, x: Array, y: Array, depth: Array) -> tuple[Array, Array]:
        """The share of `depth` by which each point is too near a support, and its normal."""
        share, normals = np.zeros(len(x)), np.zeros((2, len(x)))
        for side in self._noisy:
            lack = 1 - side.distance(x, y) / depth
            at = lack > share
            share[at], normals[:, at] = lack[at], side.normal(side.nearest(x[at], y[at]))
        return share, normals

    def _on_plate(self, x: Array, y: Array) -> tuple[Array, Array]:
        return Region(self.region.plate).nearest(x, y)[:2]


def _depth_share(tolerance: float) -> float:
    return min(math.sqrt(tolerance) / 20, STRIP_SHARE)
