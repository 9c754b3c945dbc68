"""The largest moment and shear force that the supports carry."""

from dataclasses import dataclass

import numpy as np

from symzz.laminate.values import Array
from symzz.results.extremes import allowance
from symzz.results.fields import Approximation
from symzz.results.near_supports import NearSupports
from symzz.results.response import Response

_NEGLIGIBLE = 1e-2


@dataclass(frozen=True)
class EdgePeak:
    """The largest moment about, or shear force across, a supported edge; per unit length."""

    value: float
    x: float
    y: float


def edge_peaks(response: Response) -> dict[str, EdgePeak]:
    """The "moment", if an edge is clamped, and the "shear force", away from singular points."""
    region, samples = response.region, []
    for side in (side for side in response.plate.outline.sides if side.support != "F"):
        t = np.linspace(0, 1, 4001)
        gaps = np.abs(np.diff(region.is_singular(*side.at(t)), prepend=False, append=False))
        near = np.zeros(len(t), dtype=bool)
        for part in response.load.parts:  # a load close to the edge makes a narrow peak
            for x, y in zip(*part.extent(), strict=True):
                near |= np.hypot(side.at(t)[0] - x, side.at(t)[1] - y) < region.width / 10
        index = np.arange(len(t))
        t = t[(index % 40 == 0) | (near & (index % 4 == 0)) | gaps[1:] | gaps[:-1]]
        t = t[~region.is_singular(*side.at(t))]
        samples.append([*side.at(t), *side.normal(t), np.full(len(t), side.support == "C")])
    x, y, nx, ny, is_clamped = np.concatenate([np.empty((5, 0)), *samples], axis=1)
    if not x.size:
        return {}
    ladder, tolerance = response.refinement.finest, response.traits.stress_tolerance
    supports = NearSupports(region)

    def across(field: Approximation) -> Array:
        *_, Mx, My, Mxy, Qx, Qy = supports.extrapolated(field, x, y, tolerance).T
        moment = Mx * nx * nx + My * ny * ny + 2 * Mxy * nx * ny
        return np.concatenate([moment * is_clamped, Qx * nx + Qy * ny])

    def unit(values: Array) -> Array:
        sizes, lever = np.abs(values), np.array([region.width, 1.0])
        force = max(
            (sizes.reshape(2, -1).max(axis=1) / lever).max(),
            response.stress_scale * region.strip**2 / region.width,
        )
        return allowance(sizes, np.repeat([0, 1], len(x)), tolerance, _NEGLIGIBLE * force * lever)

    found = ladder.converge(
        lambda level: across(ladder.at(level)), unit, first=ladder.first_level(True)
    )
    response.report("edge force", found.error, tolerance)
    peaks = {}
    for name, values in zip(("moment", "shear force"), found.values.reshape(2, -1), strict=True):
        best = int((np.abs(values) >= np.abs(values).max() * (1 - 1e-9)).argmax())
        if name != "moment" or is_clamped.any():
            peaks[name] = EdgePeak(float(values[best]), float(x[best]), float(y[best]))
    return peaks
