"""Materials and plates for 3D elasticity, in N, mm and tonnes. The values are merely typical."""

import numpy as np

import symzz as sz


def _fibres(E1, E2, G12, G23, nu23, rho, **more):
    moduli = {"E1": E1, "E2": E2, "E3": E2, "G12": G12, "G13": G12, "G23": G23}
    return sz.Material(**moduli, nu12=0.3, nu13=0.3, nu23=nu23, rho=rho, **more)


CARBON = _fibres(135e3, 9e3, 5e3, 3.1e3, 0.45, 1.6e-9, alpha1=-3e-7, alpha2=2.8e-5, alpha3=2.8e-5)
GLASS_FIBRE = _fibres(40e3, 10e3, 4e3, 3.5e3, 0.42, 1.9e-9)
SPRUCE = _fibres(11e3, 370, 690, 69, 0.4, 4.5e-10)
ALUMINIUM = sz.Material.isotropic(E=70e3, nu=0.3, rho=2.7e-9, alpha=2.3e-5)
GLASS = sz.Material.isotropic(E=70e3, nu=0.23, rho=2.5e-9)
FOAM = sz.Material.isotropic(E=80, nu=0.3, rho=8e-11, alpha=4e-5)
EDGES = ("CCCC", "CFFF", "CFCF", "CCFF", "CSCF", "CCCF", "CFSF", "CSCS")


def stack(layup, material=CARBON):
    """Of unit thickness; `c` is half of a foam core that takes 90% of it."""
    return sz.Laminate.from_layup(layup, material, thickness=1, named={"c": sz.Ply(FOAM, 0, 0.45)})


def _composite(rng, material):
    count = int(rng.integers(2, 9))
    angles = (
        rng.choice([0, 45, -45, 90], count) if rng.random() < 0.5 else rng.uniform(-90, 90, count)
    )
    return [(material, a, 1) for a in ([*angles, *angles[::-1]] if rng.random() < 0.5 else angles)]


def _timber(rng):
    half = [(SPRUCE, 90 * (i % 2), rng.choice([20, 30, 40])) for i in range(rng.integers(2, 5))]
    return [*half, *half[-2::-1]]


def _laminated_glass(rng):
    interlayer = sz.Material.isotropic(E=3 * 100 ** rng.random(), nu=0.49, rho=1.1e-9)
    panes = [(GLASS, 0, rng.choice([4, 6, 8, 10])) for _ in range(rng.integers(2, 4))]
    film = (interlayer, 0, rng.choice([0.76, 1.52]))
    return [ply for pane in panes for ply in (pane, film)][:-1]


def _sandwich(rng):
    material = (CARBON, GLASS_FIBRE, ALUMINIUM)[rng.integers(3)]
    face = [(material, angle, 1) for angle in rng.choice([0, 45, -45, 90], rng.integers(1, 4))]
    foam = sz.Material.isotropic(E=rng.uniform(40, 250), nu=0.3, rho=1e-10)
    return [*face, (foam, 0, len(face) * rng.uniform(6, 30)), *face[::-1]]


def seeded_plates(count=40, seed=0):
    """(kind, plate), of unit thickness, with a/h from 5 to 50 and the edge x = 0 clamped."""
    kinds = {
        "carbon": lambda rng: _composite(rng, CARBON),
        "glass fibre": lambda rng: _composite(rng, GLASS_FIBRE),
        "cross-laminated timber": _timber,
        "laminated glass": _laminated_glass,
        "foam sandwich": _sandwich,
    }
    rng = np.random.default_rng(seed)
    for index in range(count):
        kind = list(kinds)[index % len(kinds)]
        plies, a = kinds[kind](rng), 5 * 10 ** rng.random()
        total = sum(thickness for *_, thickness in plies)
        laminate = sz.Laminate(sz.Ply(m, float(angle), t / total) for m, angle, t in plies)
        yield kind, sz.Plate(laminate, a, a * rng.uniform(1, 1.5), EDGES[index % len(EDGES)])
