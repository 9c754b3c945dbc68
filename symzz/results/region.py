"""The part of a plate in which peaks are sought, and where its stresses are nominal."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Self

import numpy as np

from symzz.errors import InputError
from symzz.laminate.stack import layers_of
from symzz.laminate.values import Array, real
from symzz.plates.loads import FunctionLoad, Load, PatchLoad, SineLoad
from symzz.plates.outline import Corner, Side
from symzz.plates.plate import Plate

Point = tuple[float, float]

_CORNER_SHARE = 0.08  # of the plate's width: there a corner's singular shear has died down
STRIP_SHARE = 0.01  # of the width, if that is more than the thickness
_PATCH_SHARE = 0.1  # of the strip, or of a narrower patch
_EVEN_STEPS, _STEPS_PER_WAVE, _MOST_STEPS = 16, 6, 400
_ON_A_RIM = np.cos(np.radians([0, 30, 60]))


@dataclass(frozen=True)
class Singularity:
    """A point or a line on which the stress has no limit, and how far peaks keep from it."""

    cause: str  # "corner", "point load", "line load" or "patch corner"
    start: Point
    end: Point
    radius: float

    def offset(self, x: Array, y: Array) -> tuple[Array, Array]:
        """From its nearest point to each of these."""
        dx, dy = np.subtract(self.end, self.start)
        x, y = x - self.start[0], y - self.start[1]
        along = np.clip((x * dx + y * dy) / ((dx * dx + dy * dy) or 1.0), 0, 1)
        return x - along * dx, y - along * dy

    def covers(self, x: Array, y: Array) -> Array:
        return np.hypot(*self.offset(x, y)) < self.radius * (1 - 1e-9)


def strains_the_edges(plate: Plate, load: Load) -> bool:
    """Whether the plies try to strain by themselves, which ends abruptly at every edge."""
    return not load.is_transverse and bool(load.initial(layers_of(plate.laminate)).imposed.any())


def _is_mirror(plate: Plate, side: Side) -> bool:
    """Whether the plate and its load continue beyond this side as their own mirror image."""
    nx, ny = side.normal(np.linspace(0, 1, 5))
    is_along_an_axis = np.abs(nx * ny).max() < 1e-9 and np.ptp(nx) + np.ptp(ny) < 1e-9
    return bool(side.support == "S" and is_along_an_axis and layers_of(plate.laminate).is_cross_ply)


@dataclass(frozen=True)
class Region:
    """The plate less `margin` along its edges and a radius around each singularity.

    Within `strip` of the `rough` sides, a theory's stresses belong to a boundary layer that
    differs from theory to theory and has no 3D limit. The resultants there are sound.
    """

    plate: Plate
    load: Load | None = None
    margin: float = 0.0
    singularities: tuple[Singularity, ...] = ()
    rough: tuple[Side, ...] = ()

    @classmethod
    def for_stresses(
        cls, plate: Plate, load: Load, margin: float, is_periodic: bool, is_solid: bool = False
    ) -> Self:
        """`is_periodic` is for sine series, whose edges a transverse load leaves smooth."""
        whole, margin = cls(plate), real(margin, "margin")
        if not 0 <= margin < whole.width / 2:
            raise InputError(f"margin is {margin}; give a length below half the plate's width")
        wide = max(whole.strip, _CORNER_SHARE * whole.width)
        is_strained = strains_the_edges(plate, load)
        rough = tuple(
            side
            for side in plate.outline.sides
            if is_strained or not (is_periodic or _is_mirror(plate, side))
        )

        def radius(corner: Corner) -> float:
            """Short of hiding a small cut-out."""
            return min(wide, max(whole.strip, min(side.length for side in corner.sides) / 5))

        singular = [
            Singularity("corner", (corner.x, corner.y), (corner.x, corner.y), radius(corner))
            for corner in plate.outline.corners
            if all(side in rough for side in corner.sides)
            or not math.isclose(corner.angle, math.pi / 2)
        ]
        for part in load.parts:
            if part.is_concentrated:
                (x0, *_, x1), (y0, *_, y1) = (2 * marks for marks in part.extent())
                cause = "point load" if (x0, y0) == (x1, y1) else "line load"
                near = wide if x0 != x1 and y0 != y1 else whole.strip
                singular.append(Singularity(cause, (x0, y0), (x1, y1), margin or near))
            elif is_solid and isinstance(part, PatchLoad):
                singular += cls(plate, rough=rough)._corners_of(part)
        return cls(plate, load, margin, tuple(singular), rough)

    def _corners_of(self, patch: PatchLoad) -> list[Singularity]:
        """On the face of a solid, sigma_12 grows there as the logarithm of the distance."""
        radius = _PATCH_SHARE * min(self.strip, *np.ptp(patch.extent(), axis=1))
        return [
            Singularity("patch corner", at, at, float(radius))
            for at in product(*patch.extent())
            if not self.is_nominal(*np.array(at)[:, None]).any()
        ]

    @property
    def width(self) -> float:
        return float(np.ptp(self.plate.outline.bounds, axis=1).min())

    @property
    def strip(self) -> float:
        thickness = float(layers_of(self.plate.laminate).thickness)
        return min(max(thickness, STRIP_SHARE * self.width), self.width / 4)

    def is_nominal(self, x: Array, y: Array) -> Array:
        near = np.zeros(np.broadcast(x, y).shape, dtype=bool)
        for side in self.rough:
            near |= side.distance(x, y) < self.strip * (1 - 1e-9)
        return near

    def is_singular(self, x: Array, y: Array) -> Array:
        near = np.zeros(np.broadcast(x, y).shape, dtype=bool)
        for singularity in self.singularities:
            near |= singularity.covers(x, y)
        return near

    def nearest(self, x: Array, y: Array) -> tuple[Array, Array, Array]:
        """Each point, or else one on the region's border near it; and whether that was found."""
        x, y = self._inside(*np.broadcast_arrays(x, y))
        for singularity in self.singularities:
            dx, dy = singularity.offset(x, y)
            gap = np.hypot(dx, dy)
            push = np.maximum(singularity.radius / np.where(gap > 0, gap, np.inf) - 1, 0.0)
            x, y = x + push * dx, y + push * dy
        x, y = self._inside(x, y)
        is_inside = self.plate.outline.inset(x, y) >= self.margin - 1e-13 * self.width
        return x, y, is_inside & ~self.is_singular(x, y)

    def _inside(self, x: Array, y: Array) -> tuple[Array, Array]:
        (x0, x1), (y0, y1) = np.add(self.plate.outline.bounds, [self.margin, -self.margin])
        x, y = np.clip(x, x0, x1), np.clip(y, y0, y1)
        inset, step = self.plate.outline.inset, 1e-7 * self.width
        for _ in range(0 if self.plate.is_rectangle else 2):
            lack = self.margin - inset(x, y)
            at = lack > 0
            if not at.any():
                break
            px, py, lack = x[at], y[at], lack[at] + 1e-12 * self.width
            dx, dy = (inset(px + i, py + j) - inset(px - i, py - j) for i, j in np.eye(2) * step)
            slope = np.maximum(np.hypot(dx, dy), 1e-9 * step)
            x[at], y[at] = px + lack * dx / slope, py + lack * dy / slope
        return x, y

    @cached_property
    def grid(self) -> tuple[Array, Array]:
        """Lines in x and in y that show every wave, edge, rim and boundary layer."""
        return self._lines(0), self._lines(1)

    def _lines(self, axis: int) -> Array:
        outline, parts = self.plate.outline, self.load.parts if self.load else ()
        low, high = np.add(outline.bounds[axis], [self.margin, -self.margin])
        waves = [(part.m, part.n)[axis] for part in parts if isinstance(part, SineLoad)]
        waves += [8 for part in parts if isinstance(part, FunctionLoad)] + [4] * (not self.load)
        steps = min(max([_EVEN_STEPS, *(_STEPS_PER_WAVE * n for n in waves)]), _MOST_STEPS)
        lines = [np.linspace(low, high, steps + 1)]

        def around(marks: Array, finest: float) -> None:
            count = max(1, math.ceil(math.log((high - low) / steps / finest, 3)))
            offsets = finest * 3.0 ** np.arange(count)
            lines.append(np.add.outer(marks, [0, *offsets, *-offsets]).ravel())

        if (self.load and not all(isinstance(part, SineLoad) for part in parts)) or self.rough:
            around(np.array([low, high]), self.strip / (3 if self.rough else 9))
        for side in () if self.plate.is_rectangle else outline.sides:
            marks = side.at(np.linspace(0, 1, 17))[axis]
            lines.append(marks)
            around(np.array([marks.min(), marks.max()]), min(self.strip, side.length / 20))
        for marks in (np.array(part.extent()[axis]) for part in parts):
            if marks.size:
                around(marks, min(self.strip, np.ptp(marks) or math.inf) / 9)
                lines.append(np.linspace(marks[0], marks[-1], 5))
        for singularity in self.singularities:
            marks = np.array([singularity.start[axis], singularity.end[axis]])
            lines.append(np.add.outer(marks, singularity.radius * np.r_[_ON_A_RIM, -_ON_A_RIM]))
        every = np.sort(np.concatenate([x.ravel() for x in lines]).clip(low, high))
        return every[np.diff(every, prepend=-np.inf) > 1e-9 * (high - low)]
