"""In-plane, thermal and moisture loads, preload and added mass on simple supports."""

from dataclasses import replace

import numpy as np
import pytest
import samples
from hypothesis import given, settings
from hypothesis import strategies as st
from samples import assert_close, centre, exact3d, navier

import symzz as sz
from symzz.plates.loads import InPlaneLoad, MoistureLoad, ThermalLoad

E, NU, ALPHA = 10.92, 0.3, 1e-3
METAL = sz.Material.isotropic(E=E, nu=NU, rho=1, alpha=ALPHA)
TAPE = replace(samples.CFRP, alpha1=-1e-5, alpha2=1e-3, alpha3=1e-3, beta1=0, beta2=0.4, beta3=0.4)
GRADIENT = ThermalLoad(bottom=-0.5, top=0.5)
SOLVERS = [navier, exact3d]


def sheet(a, b=None):
    return samples.plate("0", a, b, material=METAL)


def tape(layup, a, b=None):
    return samples.plate(layup, a, b, material=TAPE)


def levy(x, y, a, b):
    """w and w,yy where the Laplacian of w is -(1 + nu) alpha, and w is zero on the edges."""
    k = np.arange(1, 4001, 2) * np.pi / a
    fade = (np.exp(-k * y) + np.exp(-k * (b - y))) / (1 + np.exp(-k * b))
    terms = 4 * (1 + NU) * ALPHA / a * np.sin(k * x) / k
    return (terms * (1 - fade) / k**2).sum(), -(terms * fade).sum()


@pytest.mark.parametrize("theory", ["CLT", "FSDT", "SiZZ", "RZT", "Hierarchic"])
def test_a_gradient_bends_a_sheet_as_levy_found_right_up_to_its_edges(theory):
    solution = navier(sheet(30, 20), theory).static(GRADIENT)
    assert centre(solution) == pytest.approx(levy(15, 10, 30, 20)[0], rel=1e-5)
    for x, y in [(15, 10), (4, 7), (0.05, 10), (0, 10)]:
        w_yy = levy(x, y, 30, 20)[1]
        w_xx = -(1 + NU) * ALPHA - w_yy
        faces = -6 * (np.array([w_xx + NU * w_yy, w_yy + NU * w_xx]) + (1 + NU) * ALPHA)
        found = solution.stress(x, y, 0.5).diagonal()[:2]
        assert found == pytest.approx(faces, abs=2e-3 * E * ALPHA / 2)


@pytest.mark.parametrize("layup", ["0/90", "[0/90]s", "[30/-30]2"])
@pytest.mark.parametrize("load", [ThermalLoad(bottom=-20, top=50), InPlaneLoad(Nx=1, Nxy=0.3)])
def test_elasticity_tends_to_the_plate_theory(layup, load):
    plate = tape(layup, 400, 300)
    solid, thin = (solver(plate, tolerance=1e-3).static(load) for solver in (exact3d, navier))
    z = np.array([-0.5, -0.2, 0.1, 0.5])
    assert_close(solid.stress(170, 120, z)[:, :2, :2], thin.stress(170, 120, z)[:, :2, :2], 5e-3)
    assert_close(solid.displacement(170, 120), thin.displacement(170, 120), 5e-3)


@pytest.mark.parametrize("solver", SOLVERS)
def test_moisture_is_temperature_under_another_name(solver):
    twin = replace(TAPE, alpha1=0, alpha2=0.4, alpha3=0.4)
    plate = samples.plate("0/90", 10, material=twin)
    wet, hot = (solver(plate, tolerance=1e-2).static(k(0.01)) for k in (MoistureLoad, ThermalLoad))
    assert abs(wet.displacement(3, 5)[2]) > 1e-4
    assert_close(wet.displacement(3, 5), hot.displacement(3, 5))


@pytest.mark.parametrize("solver", SOLVERS)
def test_forces_stretch_a_sheet_uniformly_and_add_to_a_pressure(solver):
    model, forces = solver(sheet(10)), InPlaneLoad(Nx=2, Nxy=1)
    pulled, z = model.static(forces), np.array([-0.5, 0.3])
    assert_close(pulled.stress(0, 3, z), [[[2, 1, 0], [1, 0, 0], [0, 0, 0]]] * 2)
    assert_close(pulled.displacement(10, 0), [20 / E, 10 * (1 + NU) / E, 0])
    pressed, both = (model.static(load) for load in (sz.SineLoad(), sz.SineLoad() + forces))
    assert_close(both.stress(2, 3, z), pressed.stress(2, 3, z) + pulled.stress(2, 3, z))


def test_a_solid_thins_as_it_is_pulled():
    w = exact3d(sheet(10)).static(InPlaneLoad(Nx=2)).displacement(5, 5, 0.5)[2]
    assert w == pytest.approx(-NU * 2 / E * 0.5)


def test_solid_thermal_stresses_obey_hooke_and_equilibrium():
    """By differences of the displacement, in a thick plate."""
    plate, load = tape("0/90", 4, 3), ThermalLoad(bottom=10, top=60)
    solution = exact3d(plate, tolerance=1e-5, stress_tolerance=1e-3).static(load)
    point, steps = np.array([1.7, 1.2, -0.2]), 1e-4 * np.eye(3)

    def gradient(field):
        return (field(*(point + steps).T) - field(*(point - steps).T)) / 2e-4

    slopes, stress = gradient(solution.displacement), solution.stress(*point)
    compliance = np.array([[1 / 25, -0.01, -0.01], [-0.01, 1, -0.25], [-0.01, -0.25, 1]])
    free = 25 * np.array([-1e-5, 1e-3, 1e-3])
    assert_close(slopes.diagonal(), compliance @ stress.diagonal() + free, 1e-5)
    assert_close(slopes[0, 2] + slopes[2, 0], stress[0, 2] / 0.5, 1e-4)
    assert np.abs(np.einsum("iij->j", gradient(solution.stress))).max() < 1e-5 * abs(stress).max()
    assert np.abs(solution.stress(1.7, 1.2, [-0.5, 0.5])[:, 2]).max() < 1e-9 * abs(stress).max()


def test_on_its_support_a_heated_solid_is_held_in_two_directions():
    """There v = w = 0 and sigma_11 = 0, which a sine series alone would miss."""
    solution = exact3d(sheet(4), stress_tolerance=1e-2).static(ThermalLoad(bottom=0, top=10))
    held = -E * ALPHA * 6 / (1 - NU)
    assert_close(solution.stress(0, 2, 0.1).diagonal(), [0, held, held], 1e-2)


def test_solid_resultants_balance_a_sine_load():
    found = exact3d(sheet(4, 3)).static(sz.SineLoad()).resultants([2, 0], 1.5)
    p, q = np.pi / 4, np.pi / 3
    assert found.Q[1] == pytest.approx([p / (p * p + q * q), 0])
    twist = exact3d(sheet(4, 3)).static(sz.SineLoad()).resultants(0, 0).M[0, 1]
    assert found.M[0].diagonal() @ [p * p, q * q] - 2 * p * q * twist == pytest.approx(1)


def test_solid_thermal_response_is_the_same_in_any_units():
    stack = samples.laminate("0/90", TAPE)
    plates = sz.Plate(stack, 50, 40), sz.Plate(samples.in_units(stack, 1e-3, 1e10, 1), 0.05, 0.04)
    plain, si = (exact3d(p, tolerance=1e-2, stress_tolerance=2e-2).static(GRADIENT) for p in plates)
    assert_close(si.stress(0.02, 0.01, 4e-4), 1e10 * plain.stress(20, 10, 0.4), 1e-8)


@settings(max_examples=8, derandomize=True, deadline=None)
@given(st.floats(-3, 0.98))
def test_preload_follows_the_amplification_law(share):
    plate = tape("[0/90]s", 20, 25)
    plain = navier(plate, "CLT")
    critical = plain.buckling(Nx=-1).critical
    loaded = navier(plate, "CLT", preload=InPlaneLoad(Nx=-share * critical))
    w, unloaded = (centre(model.static(sz.SineLoad())) for model in (loaded, plain))
    assert w == pytest.approx(unloaded / (1 - share))
    assert loaded.modes(1).omega == pytest.approx(plain.modes(1).omega * (1 - share) ** 0.5)


@pytest.mark.parametrize("solver", SOLVERS)
def test_near_buckling_the_lowest_mode_is_the_buckle_and_past_it_there_is_none(solver):
    plate = tape("[0/90]s", 400, 300)
    buckling = solver(plate).buckling(Nx=-1, Ny=30, count=1)
    assert buckling.labels[0][0] > 5
    forces = InPlaneLoad(Nx=-1, Ny=30) * buckling.critical
    assert solver(plate, preload=forces * 0.99999).modes(1).labels == buckling.labels
    with pytest.raises(sz.InputError, match=r"1\.01 times the buckling load"):
        solver(plate, preload=forces * 1.01).static(sz.SineLoad())


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize(
    ("preload", "cause"),
    [(InPlaneLoad(Nxy=1), "use Ritz"), (GRADIENT, "in-plane"), (3, "in-plane")],
)
def test_a_preload_that_cannot_be_carried_is_refused(solver, preload, cause):
    with pytest.raises(sz.InputError, match=cause):
        solver(sheet(10), preload=preload)


def test_a_missing_coefficient_is_refused():
    with pytest.raises(sz.InputError, match="moisture needs beta1"):
        navier(sheet(10)).static(MoistureLoad(0.01))
    flat = samples.plate("0", 10, material=replace(TAPE, alpha3=None))
    with pytest.raises(sz.InputError, match="needs alpha3"):
        exact3d(flat).static(GRADIENT)
    with pytest.raises(sz.InputError, match="transverse loads only"):
        navier(sheet(10)).static(GRADIENT, thickness_stretch=True)


def test_the_report_of_a_free_plate_that_only_cools():
    free = sz.Plate(sz.Laminate.from_layup("[0/90]", TAPE, thickness=1), 40, 30, "FFFF")
    found = sz.analyse(free, load=sz.ThermalLoad(-100))
    assert found.summary["static"]["edges"] == {}
    assert "On the supports" not in str(found)
