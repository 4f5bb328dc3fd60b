"""Prints the rational approximations in Coefficients.cs. Needs mpmath."""
from mpmath import mp, mpf, cos, pi, matrix, lu_solve, polyval, loggamma, psi, log, exp, erfc, erfinv, sqrt, findroot, ncdf

mp.dps = 120


def fit(name, f, low, high, top, bottom, warp=lambda t: t):
    """Least relative error at Chebyshev nodes, reweighting the linearised problem by the last denominator."""
    count = 4 * (top + bottom + 1)
    nodes = [low + (high - low) * warp((1 - cos(pi * (i + mpf(0.5)) / count)) / 2) for i in range(count)]
    values = [f(t) for t in nodes]
    q = [1]
    for _ in range(5 if bottom else 1):
        rows = matrix([[c / (y * polyval(q, t)) for c in [t**k for k in range(top + 1)] + [-y * t**k for k in range(1, bottom + 1)]]
                       for t, y in zip(nodes, values)])
        solution = list(lu_solve(rows.T * rows, rows.T * matrix([1 / mpf(polyval(q, t)) for t in nodes])))
        p, q = solution[:top + 1][::-1], solution[top + 1:][::-1] + [1]
    error = max(abs(polyval(p, t) / polyval(q, t) / y - 1) for t, y in zip(nodes, values))
    print(f"// {name}: {float(error):.1e}")
    for coefficients in [p, q] if bottom else [p]:
        print([float(c) for c in coefficients])


def of_inverse_square(f):
    return lambda w: f(1 / sqrt(w))


def tail_quantile(r):
    return findroot(lambda z: log(ncdf(-z)) + r * r, r * sqrt(2))


root = findroot(lambda x: psi(0, x), 1.46)
print("// root of digamma, less 1:", float(root - 1), float(root - 1 - float(root - 1)))
fit("log-gamma", lambda t: loggamma(1 + t) / (t * (t - 1)), 0, 3, 8, 8)
fit("digamma", lambda t: psi(0, 1 + t) / (1 + t - root), 0, 3, 7, 7)
fit("trigamma", lambda t: psi(1, 1 + t), 0, 3, 7, 7)
far = mpf(1) / 16
fit("log-gamma, far", of_inverse_square(lambda x: x * (loggamma(x) - (x - 0.5) * log(x) + x - log(2 * pi) / 2)), 0, far, 8, 0)
fit("digamma, far", of_inverse_square(lambda x: x * x * (log(x) - 1 / (2 * x) - psi(0, x))), 0, far, 9, 0)
fit("trigamma, far", of_inverse_square(lambda x: x**3 * (psi(1, x) - 1 / x - 1 / (2 * x * x))), 0, far, 10, 0)
fit("erfc", lambda x: erfc(x) * exp(x * x), 0, 28, 10, 10, lambda t: t / (8 - 7 * t))
edge = mpf(0.180625)
fit("quantile, centre", lambda t: sqrt(2) * erfinv(2 * sqrt(edge - t)) / sqrt(edge - t), 0, edge, 8, 8)
fit("quantile, tail", lambda t: tail_quantile(t + mpf(1.5)), 0, 26, 11, 11, lambda t: t / (5 - 4 * t))
