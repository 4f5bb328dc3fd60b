"""Writes kernels.txt: function, argument, and the exact value as the sum of two doubles. Usage: make_kernels.py [points per function]"""
import math
import pathlib
import random
import sys
from mpmath import mp, mpf, exp, log, log1p, expm1, loggamma, psi, erfc, sinpi, cospi

mp.dps = 50
random.seed(1)


def flat(low, high):
    return lambda: random.uniform(low, high)


def spread(low, high, sign=1):
    return lambda: sign * 10 ** random.uniform(low, high)


def beside(centre):
    return lambda: centre + random.choice([-1, 1]) * 10 ** random.uniform(-15, -0.5)


positive = [flat(0, 1), flat(1, 4), flat(4, 9), spread(-150, 0), spread(0.5, 4), spread(4, 305)]
negative = [flat(-6, 0), flat(-200, 0), spread(-30, 0, -1), beside(-3), spread(2, 12, -1)]
functions = [
    ("Exp", exp, [flat(-1, 1), flat(-40, 40), flat(-708, 709.7), flat(-746, -708), beside(0)]),
    ("Log", log, [flat(0.5, 2), flat(0, 20), beside(1), spread(-323, 308), spread(-323, -307)]),
    ("Log1p", log1p, [flat(-1, 1), flat(1, 5), beside(0), spread(-320, 308), lambda: 10 ** random.uniform(-15, 0) - 1]),
    ("Log1pUnit", log1p, [flat(0, 1), spread(-300, 0)]),
    ("Expm1", expm1, [flat(-1, 1), flat(-45, 45), flat(0, 709.7), beside(0), spread(-320, 0)]),
    ("SinTurns", lambda x: sinpi(2 * x), [flat(0, 1), spread(-17, 0), beside(0.5)]),
    ("CosTurns", lambda x: cospi(2 * x), [flat(0, 1), lambda: abs(beside(0.25)())]),
    ("LogGamma", loggamma, positive + [beside(1), beside(2), spread(-323, -300)]),
    ("Digamma", lambda x: psi(0, x), positive + [beside(1.4616321449683622)]),
    ("Trigamma", lambda x: psi(1, x), positive),
    ("Erfc", erfc, [flat(-6, 0), flat(0, 2), flat(2, 27.3), beside(0)]),
    ("LogGammaBelowZero", lambda x: loggamma(x).real, negative),
    ("DigammaBelowZero", lambda x: psi(0, x), negative),
    ("TrigammaBelowZero", lambda x: (mp.pi / sinpi(x)) ** 2 - psi(1, 1 - x), negative),
]
count = int(sys.argv[1]) if len(sys.argv) > 1 else 150
with open(pathlib.Path(__file__).with_name("kernels.txt"), "w") as file:
    for name, function, ranges in functions:
        for i in range(count):
            x = ranges[i % len(ranges)]()
            value = function(mpf(x))
            if math.isfinite(float(value)):
                print(name, repr(x), repr(float(value)), f"{float(value - float(value)):.3g}", file=file)
