"""Named clouds and profiles, on which the solver is compared with Monte Carlo.

against_montecarlo.py makes the comparison that docs/validation.md quotes, and the tests repeat
parts of it. All are thin or lossy enough for Monte Carlo to follow some thousands of photons.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from atomic.constants import PARSEC
from cloudmodel import Cloud, Profile
from cloudmodel.physics.cavity import HII_LINE_WIDTH
from cloudmodel.physics.line import line_centre_cross_section, thermal_speed


class Problem(NamedTuple):
    """The gas, and the keywords that both the solver and Monte Carlo get."""

    gas: Cloud | Profile
    options: dict[str, Any]


def all_problems() -> dict[str, dict[str, Problem]]:
    """Return the problems by group, and within it by name."""
    makers = {
        "clouds": _clouds,
        "HII regions and holes": _cavities,
        "H2 lines": _molecular_clouds,
        "monotonic profiles": _monotonic_profiles,
        "counterflows": _counterflows,
        "noisy profiles": _noisy_profiles,
    }
    return {
        group: dict(maker(np.random.default_rng(seed)))
        for seed, (group, maker) in enumerate(makers.items())
    }


Named = Iterator[tuple[str, Problem]]


def _decades(random: np.random.Generator, low: float, high: float, share: float = 1.0) -> float:
    """Return a log-uniform number with this probability, and otherwise 0."""
    return float(np.exp(random.uniform(np.log(low), np.log(high)))) * (random.random() < share)


def _density(tau: float, temperature: float, width: float) -> float:
    """Return the HI density that gives a layer of this width in pc the depth τ at line centre."""
    return tau / (line_centre_cross_section(temperature) * width * PARSEC)


def _clouds(random: np.random.Generator) -> Named:
    for number in range(24):
        temperature, tau = _decades(random, 10, 1e5), _decades(random, 0.01, 1e11)
        geometry = ({}, {"cavity": random.random()}, {"source_size": random.random()})[number % 3]
        cloud = Cloud(
            column_HI=tau / line_centre_cross_section(temperature),
            temperature=temperature,
            velocity=random.choice([-1, 1]) * _decades(random, 1, 1000, 0.8),
            source_width=_decades(random, 1, 50, 0.6),
            **geometry,
        )
        # In a thick cloud p_d has to end a photon's life, or Monte Carlo could not afford it.
        destruction = _decades(random, 1e-3, 1) if tau > 3000 else _decades(random, 1e-4, 1, 0.3)
        losses = {"destruction_probability": destruction}
        losses["absorption_depth"] = _decades(random, 0.01, 1e3, 0.5)
        yield f"cloud {number}", Problem(cloud, losses)
    yield "thin, fast sphere", Problem(Cloud(column_HI=1e15, temperature=1e4, velocity=100), {})
    yield "collapse with recoil", Problem(Cloud(column_HI=1e18, temperature=10, velocity=-3), {})


def _cavities(random: np.random.Generator) -> Named:
    for number in range(12):
        temperature = _decades(random, 100, 1e4)
        has_ions, has_holes = number % 3 != 0, number % 3 != 1
        cloud = Cloud(
            column_HI=_decades(random, 10, 3e4) / line_centre_cross_section(temperature),
            temperature=temperature,
            cavity=1 - _decades(random, 0.02, 0.7),
            velocity=random.choice([-1, 1, 1]) * _decades(random, 3, 100, 0.8),
            source_width=HII_LINE_WIDTH,
            dust_to_gas=_decades(random, 0.01, 1),
            cavity_column=has_ions * _decades(random, 3e20, 1e22),
            open_fraction=has_holes * _decades(random, 0.02, 0.9),
        )
        yield f"cavity {number}", Problem(cloud, {})


def _molecular_clouds(random: np.random.Generator) -> Named:
    for column, temperature, ratio, others in [
        (1e19, 3000, 10, {"source_width": HII_LINE_WIDTH}),
        (1e20, 2000, 100, {"source_width": HII_LINE_WIDTH, "cavity": 0.9, "velocity": 10}),
        (1e18, 4000, 100, {"source_width": 100, "cavity": 0.5, "velocity": 50}),
        (1e22, 3000, 1, {"source_width": HII_LINE_WIDTH}),
    ]:
        gas = {"column_H2": ratio * column, "density_HI": 1e7, "density_H2": ratio * 1e7}
        cloud = Cloud(column_HI=column, temperature=temperature, **gas, **others)
        yield f"molecular {column:g}", Problem(cloud, {})
    # The photons of the first two pass one H₂ line after another, and on a coarse grid the first
    # lines hide the later ones. The last two shift their source onto the lines.
    for column, molecules, temperature, density, velocity, cavity in [
        (8.52e21, 9.54e19, 4210, 1e10, 436, 0.838),
        (2.6e22, 3.07e20, 13100, 1e10, 368, 0.895),
        (3.6e17, 1.5e18, 26000, 1e9, 381, 0.995),
        (3.6e17, 1.5e18, 26000, 1e9, 515, 0.995),
    ]:
        gas = {"column_H2": molecules, "density_HI": density, "velocity": velocity}
        cloud = Cloud(column_HI=column, temperature=temperature, cavity=cavity, **gas)
        yield f"molecular shell at {velocity} km/s", Problem(cloud, {})


def _monotonic_profiles(random: np.random.Generator) -> Named:
    region = Profile(
        radius=[0, 9, 9, 10],
        density_HI=[3e-5, 3e-5, 5e-3, 5e-3],
        temperature=[1e4, 1e4, 100, 100],
        velocity=[0, 0, 3, 3],
        emissivity=[1, 1, 0, 0],
        source_width=5,
    )
    yield "emitting region in a cold shell", Problem(region, {"absorption_depth": 0.1})
    for name, temperatures in (("warm inside", [1e4, 100]), ("cold inside", [100, 1e4])):
        temperature = np.repeat(temperatures, 2)
        layers = {"density_HI": 2e-5 * temperature**0.5, "temperature": temperature}
        yield name, Problem(Profile(radius=[0, 0.5, 0.5, 1], **layers), {})
    for number in range(9):  # three layers, of which the middle one is sometimes empty
        edges = np.append(np.sort(random.random(3)), 1)
        temperature = np.array([_decades(random, 100, 1e4) for _ in range(3)])
        tau = np.array([_decades(random, 3, 3000, share) for share in (1, 0.5, 1)])
        speed = random.choice([-1, 1]) * _decades(random, 3, 100)
        gas = Profile(
            radius=np.repeat(edges, 2)[1:-1],
            density_HI=np.repeat(_density(tau, temperature, np.diff(edges)), 2),
            temperature=np.repeat(temperature, 2),
            velocity=speed * np.sort(random.random(6)),
            emissivity=[1, 1, 0, 0, 0, 0] if number % 2 else None,
            source_width=HII_LINE_WIDTH,
        )
        yield f"layers {number}", Problem(gas, {"absorption_depth": _decades(random, 0.01, 1, 0.5)})


def _counterflows(random: np.random.Generator) -> Named:
    for number in range(16):
        temperature, inner = _decades(random, 100, 1e4), random.uniform(0.15, 0.8)
        outer, speed = 1.1 * inner, _decades(random, 4, 120)
        # The last four are thick, and dust and p_d make them affordable.
        is_thick = number >= 12
        tau = _decades(random, 1e7, 1e9) if is_thick else _decades(random, 300, 1e5)
        around = tau * _decades(random, 0.03, 3)
        densities = (
            _density(tau, temperature, 0.1 * inner),
            _density(around, temperature, 1 - outer),
        )
        inflow = -speed / 2 * (number % 2)
        gas = Profile(
            radius=[inner, outer, outer, 1],
            density_HI=np.repeat(densities, 2),
            temperature=temperature,
            velocity=[speed, speed, inflow, inflow / 2],
            source_width=HII_LINE_WIDTH,
        )
        losses = {"absorption_depth": 0.3, "destruction_probability": 3e-5} if is_thick else {}
        kind = "an inflow" if inflow else "gas at rest"
        yield f"shell in {kind} {number}", Problem(gas, losses)
    for number in range(10):
        temperature, speed = _decades(random, 100, 1e4), _decades(random, 10, 200)
        gas = Profile(
            radius=[0, 0.3, 0.6, 1],
            density_HI=_density(_decades(random, 100, 1e5), temperature, 1),
            temperature=temperature,
            velocity=speed * np.array([0, 1, random.choice([0, -1]), random.choice([0, 0.5])]),
            emissivity=[1, 0, 0, 0] if number % 4 == 3 else None,
            source_width=HII_LINE_WIDTH,
        )
        yield f"wave {number}", Problem(gas, {})


def _noisy_profiles(random: np.random.Generator) -> Named:
    radius = np.linspace(0.1, 1, 10_000)

    def noise(rows: int) -> np.ndarray:
        """Return Gaussian noise of unit variance, which is correlated over so many rows."""
        white = random.normal(size=len(radius) + rows - 1)
        return np.convolve(white, np.ones(rows), "valid") / np.sqrt(rows)

    def named(name: str, **fields: Any) -> tuple[str, Problem]:
        return name, Problem(Profile(radius=radius, source_width=HII_LINE_WIDTH, **fields), {})

    mean = _density(3000, 1000, 1)
    yield named("noisy density", density_HI=mean * np.exp(noise(1)), temperature=1000, velocity=10)
    for rows in (1, 300):
        yield named(
            f"noisy in all, over {rows} rows",
            density_HI=mean * np.exp(noise(rows)),
            temperature=1000 * np.exp(0.3 * noise(rows)),
            velocity=20 * radius + 0.5 * thermal_speed(1000.0) * noise(rows),
        )
        is_cold = noise(rows) > 0.8
        yield named(
            f"two phases, over {rows} rows",
            density_HI=mean * np.where(is_cold, 3, 0.03) * np.exp(0.3 * noise(rows)),
            temperature=np.where(is_cold, 100, 8000) * np.exp(0.1 * noise(rows)),
            velocity=15 * radius + 2 * noise(rows),
        )
    shell = np.exp(-(((radius - 0.5) / 0.02) ** 2))
    yield named(
        "noisy shell around a hot bubble",
        density_HI=mean * (30 * shell + np.where(radius > 0.5, 0.3, 1e-5)) * np.exp(noise(30) / 2),
        temperature=np.where(radius > 0.46, 300, 1e6) * np.exp(0.2 * noise(30)),
        velocity=np.where(radius < 0.53, 60 * radius, 0) + 2 * noise(30),
    )
