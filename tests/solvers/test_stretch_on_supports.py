"""Thickness stretch beside real edges, where the derivatives of w have no limit."""

import numpy as np
import pytest
from ordinary import panel
from solids import seeded_plates

import symzz as sz

PLATES = [plate for _, plate in seeded_plates()]


def stretched(model):
    return model.static(sz.UniformLoad(), thickness_stretch=True)


@pytest.mark.parametrize("index", [2, 4, 22, 23])
def test_the_peak_deflection_comes_closer_to_3d(index):
    """Thick timber and sandwich with clamped and free edges, and panes that squeeze their film."""
    model = sz.Ritz(PLATES[index], "Hierarchic")
    exact = sz.Ritz3D(PLATES[index]).static(sz.UniformLoad()).peak_deflection().value
    plain, found = (
        abs(solution.peak_deflection().value / exact - 1)
        for solution in (model.static(sz.UniformLoad()), stretched(model))
    )
    assert found < min(plain, 5e-3)


def test_w_varies_through_the_panes_as_in_3d_but_not_at_a_support():
    """To first order: the film's squeeze is 9% short."""
    glass, z = PLATES[23], np.linspace(-0.5, 0.5, 9)
    found, exact = stretched(sz.Ritz(glass, "Hierarchic")), stretched(sz.Ritz3D(glass))
    ours, theirs = (s.displacement(glass.a / 2, glass.b / 2, z)[:, 2] for s in (found, exact))
    np.testing.assert_allclose(ours - ours[4], theirs - theirs[4], atol=0.1 * np.ptp(theirs))
    assert np.abs(found.displacement([[0], [0], [2]], [[0], [2], [0]], z)[..., 2]).max() < 1e-12


@pytest.mark.parametrize("index", [0, 3, 4, 9])
def test_a_report_converges_and_hardly_differs(index):
    plate, load = panel(index)
    plain, found = (
        sz.analyse(plate, load=load, thickness_stretch=flag).summary["static"]
        for flag in (False, True)
    )
    assert found["deflection"]["value"] == pytest.approx(plain["deflection"]["value"], rel=5e-3)
    for kind in ("stresses", "edges"):
        for name, peak in plain[kind].items():
            assert abs(found[kind][name]["value"]) == pytest.approx(abs(peak["value"]), rel=0.02)


def test_elements_agree_with_ritz_and_converge_beside_a_notch():
    pytest.importorskip("ngsolve")
    timber = PLATES[22]
    ritz, elements = (
        stretched(solver(timber, "Hierarchic")).peak_deflection().value
        for solver in (sz.Ritz, sz.Elements)
    )
    assert elements == pytest.approx(ritz, rel=2e-3)
    corners = [(0, 0), (8, 0), (8, 4), (4, 4), (4, 8), (0, 8)]
    bracket = sz.Elements(sz.Plate.polygon(timber.laminate, corners, "FCFFCF"), "Hierarchic")
    plain = bracket.static(sz.UniformLoad()).peak_deflection().value
    assert stretched(bracket).peak_deflection().value == pytest.approx(plain, rel=0.02)
