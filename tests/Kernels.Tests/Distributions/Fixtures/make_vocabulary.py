"""Writes vocabulary.txt: for each model of VocabularyModels.cs, some points and then the value and gradient at each.

The values come from definitions, in mpmath, and by other algorithms than the library's. Robertson's problem comes from SciPy.
"""
import itertools
import pathlib
import numpy
from mpmath import mp, mpf, matrix, exp, log, sqrt, sin, cos, pi, beta, ncdf, npdf, fsum, fprod, det, diff, lu_solve, eye, expm
from scipy.integrate import solve_ivp

mp.dps = 400
WEIGHTS = [1, -2, 0.5, 3, -1.5, 0.25, 2, -0.75, 1.25]
SERIES = [[0.3, 1.1], [-0.4, 0.2], [1.5, 2.0], [0.9, -0.3], [2.2, 1.4]]
COUNTS = [0, 3, 1, 2, 3]


def weigh(values):
    return fsum(WEIGHTS[i % 9] * value for i, value in enumerate(values))


def rows(values, columns):
    return matrix([list(values[i:i + columns]) for i in range(0, len(values), columns)])


def lower(values):
    return matrix([[values[3 * i + j] if j <= i else 0 for j in range(3)] for i in range(3)])


def logistic(x):
    return 1 / (1 + exp(-x))


def normal(x, mean, covariance):
    return -((x - mean).T * lu_solve(covariance, x - mean))[0] / 2 - log(det(2 * pi * covariance)) / 2


def moments(masses):
    mean = fsum(k * mass for k, mass in enumerate(masses))
    return mean + 3 * sqrt(fsum((k - mean) ** 2 * mass for k, mass in enumerate(masses)))


def categories(masses):
    return (fsum(log(masses[k]) for k in COUNTS) + 2 * log(fsum(masses[:2])) - 3 * log(fsum(masses[3:])) + 5 * masses[0] + moments(masses))


def ordered(cdf):
    def model(location, *cuts):
        edges = [0, *(cdf(cut - location) for cut in cuts), 1]
        return categories([high - low for low, high in zip(edges, edges[1:])])
    return model


def summaries(*v):
    mean = fsum(v) / len(v)
    return fsum(v) + 2 * mean + 3 * sqrt(fsum((x - mean) ** 2 for x in v) / (len(v) - 1)) + weigh(exp(x) / fsum(map(exp, v)) for x in v)


def spans(m, s):
    y = [mpf(row[0]) for row in SERIES]
    return fsum(log(npdf(x, m, s)) for x in y) + fsum(k * log(s) - s - log(mp.factorial(k)) for k in COUNTS) + log(logistic(m) ** 2 * logistic(-m))


def products(*v):
    a, b = rows(v[:6], 3), rows(v[6:12], 2)
    return weigh((a * b).T) + weigh(a * matrix(v[6:9])) + 2 * weigh(b * matrix(v[:2]))


def solves(*v):
    factor, x = lower(v), matrix(v[9:])
    return weigh(lu_solve(factor, x)) + 2 * weigh(lu_solve(factor.T, x)) + log(det(factor * factor.T))


def covariances(sd, scale, noise, period, shift):
    kernels = [lambda r: exp(-r * r / 2), lambda r: exp(-r), lambda r: (1 + sqrt(3) * r) * exp(-sqrt(3) * r),
               lambda r: (1 + sqrt(5) * r + 5 * r * r / 3) * exp(-sqrt(5) * r)]
    line, plane = [mpf(0), mpf(0.7), shift], [matrix(row) for row in SERIES[:3]]
    entries = lambda points, f: [sd ** 2 * f(a, b) + (noise ** 2 if i == j else 0) for i, a in enumerate(points) for j, b in enumerate(points)]
    total = weigh(entries(line, lambda a, b: exp(-2 * (sin(pi * (a - b) / period) / scale) ** 2)))
    for n, kernel in enumerate(kernels):
        total += (n + 2) * weigh(entries(line, lambda a, b: kernel(abs(a - b) / scale)))
        total += (n + 6) * weigh(entries(plane, lambda a, b: kernel(mp.norm(a - b) / scale)))
    return total


def hidden(transition, first, low, high, sd):
    density = lambda t, state: npdf(SERIES[t][0], (low, high)[state], sd)
    return log(fsum((first, 1 - first)[path[0]] * fprod(transition[a][b] for a, b in zip(path, path[1:])) * fprod(density(*at) for at in enumerate(path))
                    for path in itertools.product((0, 1), repeat=5)))


def linear_gaussian(mean, start, move, noise, look, error):
    """The mean and covariance of all five observations, and then of the last state with them."""
    states = [start]
    for _ in range(4):
        states.append(move * states[-1] * move.T + noise)
    joint, centre, crossed = matrix(10, 10), matrix(10, 1), matrix(2, 10)
    for t in range(5):
        centre[2 * t:2 * t + 2, 0] = look * move ** t * mean
        crossed[:, 2 * t:2 * t + 2] = move ** (4 - t) * states[t] * look.T
        for s in range(t + 1):
            block = look * move ** (t - s) * states[s] * look.T + (error if s == t else 0 * error)
            joint[2 * t:2 * t + 2, 2 * s:2 * s + 2], joint[2 * s:2 * s + 2, 2 * t:2 * t + 2] = block, block.T
    y = matrix(sum(SERIES, []))
    return normal(y, centre, joint), move ** 4 * mean + crossed * lu_solve(joint, y - centre), states[4] - crossed * joint ** -1 * crossed.T


def state_space(m, a, q, h, r):
    return linear_gaussian(matrix([m, 0]), matrix([[2, 0.5], [0.5, 1]]), matrix([[a, 1], [-0.25, 0.5]]), matrix([[q, 0], [0, 0]]),
                           matrix([[1, 0], [h, 1]]), matrix([[r, 0.125], [0.125, 1]]))[0]


def kalman(m, a, q, h, r):
    look, error = matrix([[1, 0], [h, 1]]), matrix([[r, 0.125], [0.125, 1]])
    total, mean, covariance = linear_gaussian(matrix([m, 0]), matrix([[2, 0.5], [0.5, 1]]), matrix([[a, 1], [-0.25, 0.5]]), matrix([[q * q, 0], [0, 0.25]]), look, error)
    return total + mean[1] + 2 * covariance[1, 0] + normal(matrix([1, 2]), look * mean, look * covariance * look.T + error)


def doses(absorption, elimination, amount, lag, first, end):
    rates = matrix([[-absorption, 0], [absorption, -elimination]])
    given = [(lag, 0, amount), (2, 1, 0.5), (3 + lag, 0, amount)]
    state = lambda t: sum((expm(rates * (t - at)) * eye(2)[:, i] * size for at, i, size in given if at < t), expm(rates * t) * matrix([0, first]))
    return weigh(x for t in (1, 2, 2, 5, end) for x in state(t))


def forced(k, w, first, start):
    steady = lambda t: k * (k * sin(w * t) - w * cos(w * t)) / (k * k + w * w)
    return weigh(steady(t) + (first - steady(start)) * exp(-k * (t - start)) for t in (1, 2.5, 6))


def robertson(point):
    def value(logs):
        a, b, c = numpy.exp(logs) * [0.04, 1e4, 3e7]
        slope = lambda t, y: [-a * y[0] + b * y[1] * y[2], a * y[0] - b * y[1] * y[2] - c * y[1] ** 2, c * y[1] ** 2]
        y = solve_ivp(slope, (0, 4e5), [1, 0, 0], "Radau", [0.4, 40, 4e3, 4e5], rtol=1e-11, atol=1e-18).y
        return float(weigh(numpy.log(y.T).flat))
    steps = 1e-4 * numpy.eye(3)
    return [value(point), *((value(point + step) - value(point - step)) / 2e-4 for step in steps)]


MATRIX = [2, 0.5, -1, 0.3, 1.5, 0.7, -0.2, 0.4, 3]
models = {
    "Logit": (lambda p: log(p / (1 - p)), [[1e-300], [0.2], [0.25], [0.5], [0.500001], [1 - 1e-12]]),
    "LogLogistic": (lambda x: log(logistic(x)), [[-900], [-3], [0], [2], [600]]),
    "Log1mExp": (lambda x: log(1 - exp(x)), [[-1e-200], [-1e-9], [-0.69], [-0.7], [-40], [-600]]),
    "LogDiffExp": (lambda a, b: log(exp(a) - exp(b)), [[1, 0], [900, 899], [-2000, -2000.000001], [3, -500]]),
    "LogBeta": (lambda a, b: log(beta(a, b)), [[0.5, 0.5], [1e-8, 3], [2, 1e12], [600, 600], [30, 4]]),
    "Mixtures": (lambda w, a, b, c: log(w * exp(a) + (1 - w) * exp(b)) + 2 * log((w * exp(a) + 2 * exp(b) + 0.5 * exp(c)) / (w + 2.5)),
                 [[0.3, -1, -2, 0], [0.5, -1000, -1000, -1001], [1e-30, 0, -70, -900]]),
    "Summaries": (summaries, [[1, -2, 0.5, 0.5, 3], [900, 901, 899, 0, 900]]),
    "Spans": (spans, [[0.3, 1.2], [-4, 0.1]]),
    "Categories": (lambda *w: categories([x / fsum(w) for x in w]), [[1, 2, 3, 4], [1e-50, 2, 0.1, 1e-30]]),
    "OrderedLogits": (ordered(logistic), [[0.3, -1, 0.5, 2], [0, -1, 0, 1], [-60, -1, 0, 1], [1, 0, 1e-7, 90]]),
    "OrderedProbits": (ordered(ncdf), [[0.3, -1, 0.5, 2], [0, -1, 0, 1], [-25, -1, 0, 1], [1, 0, 1e-4, 20]]),
    "Products": (products, [[*MATRIX, 1, -3, 0.2], [0] * 6 + MATRIX[:6]]),
    "Solves": (solves, [[*MATRIX, 1, -3, 0.2], [1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 2, 1]]),
    "Determinant": (lambda *v: log(abs(det(rows(v, 3)))), [MATRIX, [0, 1, 2, 3, 0, 1, 1, 5, 0], [1e-12, 1, 0, 1, 1, 0, 0, 0, -2], MATRIX[::-1]]),
    "Covariances": (covariances, [[1.5, 0.8, 0.3, 2.2, 1.9], [0.2, 30, 1, 0.5, -4]]),
    "Hidden": (lambda a, b, *v: hidden([[a, 1 - a], [b, 1 - b]], *v), [[0.8, 0.3, 0.4, 0, 1.5, 0.7], [0.5, 0.5, 0.5, -3, 9, 0.01]]),
    "LeftToRight": (lambda a, *v: hidden([[a, 1 - a], [0, 1]], 0.5, *v), [[0.8, 0, 1.5, 0.7], [0.8, 1.5, 0, 0.01]]),
    "StateSpaces": (state_space, [[0.5, 0.9, 0.4, 0.3, 0.6], [0, 0, 2, 0, 0.1]]),
    "Kalman": (kalman, [[0.5, 0.9, 0.4, 0.3, 0.6], [0, 0, 2, 0, 0.1]]),
    "Doses": (doses, [[1.3, 0.4, 10, 0.25, 1, 7], [0.2, 3, 1, 1.5, 0.5, 20], [0.2, 3, 1, 1.5, 0, 20], [9, 0.1, 2, 0.5, 4, 6]]),
    "StiffDoses": (doses, [[1.3, 0.4, 10, 0.25, 1, 7], [1e6, 0.3, 1, 1.5, 0.5, 20], [1e6, 0.3, 1, 1.5, 0, 20]]),
    "Forced": (forced, [[0.5, 2, 1, 0], [20, 7, 0, 0.5]]),
    "StiffForced": (forced, [[0.5, 2, 1, 0], [1e5, 2, 3, 0.5]]),
}

with open(pathlib.Path(__file__).with_name("vocabulary.txt"), "w") as file:
    def write(name, point, values):
        print("model", name, *map(repr, map(float, point)), "|", *map(repr, map(float, values)), file=file)

    for name, (model, points) in models.items():
        mp.dps = 60 if model in (doses, kalman, state_space) else 400
        for point in points:
            at = [mpf(x) for x in point]
            slopes = [diff(lambda x: model(*at[:i], x, *at[i + 1:]), x, h=(abs(x) or 1) * mpf(1e-20)) for i, x in enumerate(at)]
            write(name, point, [model(*at), *slopes])
    for point in ([0, 0, 0], [1, -0.5, 0.3]):
        write("Robertson", point, robertson(numpy.array(point, float)))
