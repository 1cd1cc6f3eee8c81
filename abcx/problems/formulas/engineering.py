"""The design problems of Bansal et al. (2013) and of Sharma and Pant (2014), with misprints repaired."""

import math

import numpy as np

from abcx.engine.native.compiler import inline, kernel
from abcx.engine.native.struct import Vector
from abcx.engine.objective import Instance
from abcx.problems.formulas.constraints import above_zero
from abcx.problems.formulas.trig import TURNS_PER_RADIAN, sin2pi

FM_TARGET = (1.0, 5.0, -1.5, 4.8, 2.0, 4.9)
_FM_SAMPLES = 100  # t = 1..100; at t = 0 every wave is 0


@kernel
def lennard_jones(x: Vector, p: Instance) -> float:
    """The sum of a r^-12 - b r^-6 over pairs of atoms, where the constants are a and b."""
    repulsion, attraction = p.constants[0], p.constants[1]
    total = 0.0
    for i in range(3, len(x), 3):
        for j in range(0, i, 3):
            square = (x[i] - x[j]) ** 2 + (x[i + 1] - x[j + 1]) ** 2 + (x[i + 2] - x[j + 2]) ** 2
            inverse_sixth = 1.0 / square**3
            total += inverse_sixth * (repulsion * inverse_sixth - attraction)
    return total


def fm_samples() -> Vector:
    """The constants of `fm_sound`: the times t / 100, then the target wave at those times."""
    a1, w1, a2, w2, a3, w3 = FM_TARGET
    times = np.arange(1, _FM_SAMPLES + 1) / 100
    angle = 2 * np.pi * times
    return np.concatenate(
        [times, a1 * np.sin(w1 * angle + a2 * np.sin(w2 * angle + a3 * np.sin(w3 * angle)))]
    )


@inline
def _modulated(depth: float, frequency: float, time: float, phase: float) -> float:
    return depth * sin2pi(frequency * time + TURNS_PER_RADIAN * phase)


@kernel
def fm_sound(x: Vector, p: Instance) -> float:
    samples = p.constants
    a1, w1, a2, w2, a3, w3 = x[0], x[1], x[2], x[3], x[4], x[5]
    total = 0.0
    for i in range(_FM_SAMPLES):
        time = samples[i]
        wave = _modulated(a1, w1, time, _modulated(a2, w2, time, a3 * sin2pi(w3 * time)))
        total += (wave - samples[_FM_SAMPLES + i]) ** 2
    return total


@kernel(exact=True)
def compression_spring(x: Vector, p: Instance) -> float:
    coils, diameter, wire = x[0], x[1], x[2]
    load, preload = 1000.0, 300.0
    curvature = 1 + 0.75 * wire / (diameter - wire) + 0.615 * wire / diameter
    compliance = 8 * coils * diameter**3 / (11.5e6 * wire**4)
    stress = 8 * curvature * load * diameter / (math.pi * wire**3)
    free_length = load * compliance + 1.05 * (coils + 2) * wire
    travel = (load - preload) * compliance
    p.violation = above_zero(p, (stress - 189000, free_length - 14, preload * compliance - 6, 1.25 - travel))
    return math.pi**2 * diameter * wire**2 * (coils + 2) / 4


@kernel(exact=True)
def welded_beam(x: Vector, p: Instance) -> float:
    weld, seam, height, width = x[0], x[1], x[2], x[3]
    load, length, young, shear_modulus = 6000.0, 14.0, 30e6, 12e6
    arm = ((weld + height) / 2) ** 2
    radius = math.sqrt(seam**2 / 4 + arm)
    direct = load / (math.sqrt(2.0) * weld * seam)
    torsion = load * (length + seam / 2) * radius / (2 * math.sqrt(2.0) * weld * seam * (seam**2 / 12 + arm))
    shear = math.sqrt(direct**2 + direct * torsion * seam / radius + torsion**2)
    bending = 6 * load * length / (width * height**2)
    deflection = 4 * load * length**3 / (young * height**3 * width)
    buckling = 4.013 * young * height * width**3 / (6 * length**2)
    buckling *= 1 - height / (2 * length) * math.sqrt(young / (4 * shear_modulus))
    p.violation = above_zero(
        p, (shear - 13600, bending - 30000, weld - width, deflection - 0.25, load - buckling)
    )
    return 1.10471 * weld**2 * seam + 0.04811 * height * width * (length + seam)


@kernel(exact=True)
def gas_production(x: Vector, p: Instance) -> float:
    """Infinite at x1 = 40. The paper prints ln(x2 / 20), which does not give its results."""
    t = (40 - x[0]) * math.log(x[1] / 200)
    return 61.8 + 5.72 * x[0] + 0.2623 * t**-0.85 + 0.087 * t + 700.23 * x[1] ** -0.75


@kernel(exact=True)
def air_heater(x: Vector, p: Instance) -> float:
    """To be maximised. The printed `rough` has unbalanced brackets, and this is the nearest reading."""
    height, pitch, reynolds = x[0], x[1], x[2]
    smooth = 0.079 * reynolds**-0.25
    rough = 2 / (0.95 * reynolds**0.53 + 2.5 * math.log(1 / (2 * height)) ** 2 - 3.75) ** 2
    roughness = height * reynolds * math.sqrt((smooth + rough) / 4)
    return 2.51 * math.log(roughness) + 5.5 - 0.095 * pitch**0.53 - 4.5 * roughness**0.28 * 0.7**0.57


@kernel(exact=True)
def gear_train(x: Vector, p: Instance) -> float:
    return (1 / 6.931 - x[0] * x[1] / (x[2] * x[3])) ** 2


@kernel(exact=True)
def gas_compressor(x: Vector, p: Instance) -> float:
    spacing, ratio, diameter = x[0], x[1], x[2]
    flow = 8.61e5 * math.sqrt(spacing / (ratio**2 - 1)) * ratio * diameter ** (-2 / 3)
    return flow + 3.69e4 * diameter + (7.72e8 * ratio**0.219 - 765.43e6) / spacing
