import os
import tracemalloc
from concurrent.futures import Executor, ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
import pytest
from samples import assert_close, centre, laminate, navier, soft_sandwich

import symzz as sz
from symzz.studies.sweep import running as sweep_module

TEMPLATE = laminate("[0/0/c]s")
ANGLES = np.random.default_rng(0).uniform(-90, 90, (30_000, 6))


def stack_of(template, angles, thicknesses=None):
    thicknesses = [ply.thickness for ply in template.plies] if thicknesses is None else thicknesses
    materials = (ply.material for ply in template.plies)
    return sz.Laminate(map(sz.Ply, materials, angles, thicknesses))


@pytest.mark.filterwarnings("ignore:shear crimping")
@pytest.mark.parametrize("theory", ["CLT", "FSDT", "RZT", "ToSDT", "SiZZ", "HyZZ(k=9)", "Adapted"])
@pytest.mark.parametrize("varied", [False, True])
def test_a_sweep_is_navier_row_by_row(theory, varied):
    widths = np.random.default_rng(1).uniform(0.05, 0.4, (4, 6)) if varied else None
    everything = ["deflection", "omega", "buckling", "section"]
    options = {"theory": theory, "thicknesses": widths, "Nx": -1, "Ny": 0.2, "results": everything}
    found = sz.sweep(TEMPLATE, ANGLES[:4], a=30, b=14, **options)
    for row in range(4):
        stack = stack_of(TEMPLATE, ANGLES[row], widths[row] if varied else None)
        model = navier(sz.Plate(stack, 30, 14), theory)
        assert_close(found.deflection[row], centre(model.static(sz.SineLoad())), 1e-11)
        assert_close(found.omega[row], model.modes(1).omega[0], 1e-11)
        assert_close(found.buckling[row], model.buckling(Nx=-1, Ny=0.2).critical, 1e-11)
        section = sz.Section(model.plate, theory)
        for key in ("stiffness", "shear", "mass"):
            assert_close(getattr(found, key)[row], getattr(section, key), 1e-11)


@pytest.mark.parametrize(
    ("template", "a"), [(soft_sandwich(1e6), 8), (TEMPLATE, 1), (TEMPLATE, 1e4)]
)
def test_the_fundamental_of_awkward_plates(template, a):
    found = sz.sweep(template, ANGLES[:6], a=a, b=3 * a).omega
    models = (navier(sz.Plate(stack_of(template, row), a, 3 * a)) for row in ANGLES[:6])
    np.testing.assert_allclose(found, [model.modes(1).omega[0] for model in models], rtol=1e-8)


@pytest.mark.parametrize("theory", ["ToZZ", "SiZZ"])
def test_coefficients_are_those_of_the_closed_form(theory):
    widths = np.random.default_rng(1).uniform(0.1, 2, (200, 6))
    found = sz.sweep(
        TEMPLATE, ANGLES[:200], theory=theory, thicknesses=widths, results="coefficients"
    )
    warping = sz.warping(stack_of(TEMPLATE, ANGLES[150], widths[150]), theory)
    expected = warping.a, warping.b, list(warping.c), list(warping.d)
    for values, exact in zip(found.coefficients, expected, strict=True):
        assert_close(values[150], exact, 1e-11)


def assert_spreads(executor):
    found = sz.sweep(TEMPLATE, ANGLES, a=10, b=10, results="deflection", executor=executor)
    alone = sz.sweep(TEMPLATE, ANGLES[::997], a=10, b=10)
    np.testing.assert_allclose(found.deflection[::997], alone.deflection, rtol=1e-12)
    spoiled = ANGLES.copy()
    spoiled[23_456, 2] = np.nan
    with pytest.raises(sz.InputError, match=r"row 23456 .* ply 2 is nan"):
        sz.sweep(TEMPLATE, spoiled, results="coefficients", executor=executor)


def test_one_process():
    assert_spreads(None)


def test_a_process_pool():
    with ProcessPoolExecutor(2, mp_context=get_context("spawn")) as executor:
        assert_spreads(executor)


def test_a_dask_cluster():
    from distributed import Client, LocalCluster

    options = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 50}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster,
        Client(cluster) as client,
    ):
        assert_spreads(client.get_executor())


def test_a_killed_dask_worker_is_one_line():
    import dask
    from distributed import Client, LocalCluster

    class Fatal(Executor):
        def submit(self, *_):
            return client.get_executor().submit(os._exit, 9)

    options = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 50}
    with (
        dask.config.set({"distributed.scheduler.allowed-failures": 0}),
        LocalCluster(n_workers=1, threads_per_worker=1, **options) as cluster,
        Client(cluster) as client,
        pytest.raises(sz.InputError, match="a worker of the sweep died"),
    ):
        sz.sweep(TEMPLATE, ANGLES[:10], a=10, b=10, results="deflection", executor=Fatal())


def test_memory_beyond_the_results_is_bounded():
    def peak(stacks):
        tracemalloc.start()
        sz.sweep(TEMPLATE, ANGLES[:stacks], a=10, b=10, results="deflection", progress=False)
        try:
            return tracemalloc.get_traced_memory()[1] - 8 * stacks
        finally:
            tracemalloc.stop()

    peak(10)
    assert peak(30_000) < 1.1 * peak(3_000)


@pytest.mark.parametrize("has_tqdm", [True, False])
def test_long_runs_show_progress(monkeypatch, capsys, has_tqdm):
    monkeypatch.setattr(sweep_module, "_QUIET_SECONDS", 0)
    if not has_tqdm:
        monkeypatch.setitem(sweep_module.sys.modules, "tqdm", None)
    sz.sweep(TEMPLATE, ANGLES[:5], a=10, b=10, progress=False)
    assert capsys.readouterr().err == ""
    sz.sweep(TEMPLATE, ANGLES[:5], a=10, b=10)
    assert "sweep" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"angles": [[0] * 6, [0] * 5]}, "row 1 of angles"),
        ({"angles": [0] * 6}, "row 0 of angles"),
        ({"angles": [[0] * 6, [0] * 5 + ["x"]]}, "row 1 of angles"),
        ({"thicknesses": [[1] * 6, [1] * 5 + [0]]}, "row 1 .* thickness of ply 5 is 0"),
        ({"thicknesses": [[1] * 6]}, "match them"),
        ({"results": ["omega"], "Nx": -1}, "for buckling"),
        ({"results": "coefficients", "theory": "RZT"}, "no coefficients"),
        ({"b": None}, "length b"),
    ],
)
def test_refusals(options, cause):
    with pytest.raises(sz.InputError, match=cause):
        sz.sweep(TEMPLATE, **{"angles": ANGLES[:2], "a": 10, "b": 10, **options})


def test_what_was_not_computed_is_refused():
    with pytest.raises(sz.InputError, match="give it Nx or Ny"):
        _ = sz.sweep(TEMPLATE, ANGLES[:2], a=10, b=10).buckling
