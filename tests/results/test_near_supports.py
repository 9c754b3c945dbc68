"""Q along a support has a layer about a thickness wide. No result may overshoot it."""

import numpy as np
import pytest

import symzz as sz
from tests.solids import stack

THIN = sz.Plate(stack("[0/45/-45/90]s"), 200, 150)


@pytest.mark.parametrize("solver", [sz.Ritz3D, lambda plate: sz.Ritz(plate, "Hierarchic(order=4)")])
def test_the_nominal_shear_of_a_thin_panel_is_the_classical_one(solver):
    classical = sz.Ritz(THIN, "CLT").static(sz.UniformLoad()).peak_shear()
    found = solver(THIN).static(sz.UniformLoad()).peak_shear()
    assert found.nominal
    assert found.value == pytest.approx(classical.value, rel=0.02)


@pytest.mark.parametrize("theory", ["FSDT", "Hierarchic"])
def test_a_clamp_holds_the_shear_force_along_it_at_zero(theory):
    """The section can neither turn nor slope along a clamp, and a cross-ply has no C45."""
    plate = sz.Plate(stack("[0/90]s"), 100, 75, "CCCC")
    solution = sz.Ritz(plate, theory, stress_tolerance=2e-3).static(sz.UniformLoad())
    across, along = solution.resultants(0, [15, 25]).Q.T
    assert np.abs(along).max() < 2e-3 * np.abs(across).max()


def test_a_sweep_takes_the_classical_shear_too():
    """The plies are weak in shear alone, so that the layer on the supports could govern."""
    strong = dict.fromkeys(["Xt", "Xc", "Yt", "Yc", "S12"], 1e9)
    moduli = {"E1": 135e3, "E2": 9e3, "G12": 5e3, "G13": 5e3, "G23": 3.1e3, "nu12": 0.3}
    weak = sz.Material(**moduli, **strong, S13=100, S23=100)
    laminate = sz.Laminate.from_layup("[0/45/-45/90]s", weak, thickness=1)
    theory, load = "Hierarchic(order=4)", sz.UniformLoad()
    one = sz.Ritz(sz.Plate(laminate, 200, 150), "CLT").static(load).reserve_factor()
    angles = [[ply.angle for ply in laminate.plies]]
    swept = sz.sweep(
        laminate, angles, a=200, b=150, edges="SSSS", theory=theory, load=load, results="reserve"
    )
    assert swept.reserve[0] == pytest.approx(one.factor, rel=0.02)
