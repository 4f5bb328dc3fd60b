"""Writes univariate.txt from mpmath. SciPy supplies only starting points and, where it is reliable, the moments.

point    name parameters | x, log density, CDF, derivatives of the log density by x and each parameter
quantile name parameters | p, x, density at x
moments  name parameters | mean, variance
tail     name parameters | x, log CDF, log complementary CDF, then the derivatives of each by x and each parameter
"""
import math
import pathlib
import warnings
from mpmath import mp, mpf, inf, pi, exp, log, log1p, expm1, sqrt, loggamma, ncdf, atan2, quad, diff, gammainc, hyp2f1, fsum, erf, cos, besseli, linspace
from scipy import stats

mp.dps = 60
warnings.simplefilter("ignore")


def log_beta(a, b):
    return loggamma(a) + loggamma(b) - loggamma(a + b)


def log_choose(n, k):
    return loggamma(n + 1) - loggamma(k + 1) - loggamma(n - k + 1)


def tail_by_quadrature(log_density, start, width):
    """The integral from start outwards, for shapes too large for the hypergeometric series."""
    top = log_density(start)
    return exp(top) * abs(width) * quad(lambda t: exp(log_density(start + width * t) - top), [0, 2, 6, 15, 40, 150], method="gauss-legendre")


def gamma_tails(a, x):
    if a < 2000:
        return gammainc(a, 0, x, regularized=True), gammainc(a, x, inf, regularized=True)
    constant = loggamma(a)
    tail = tail_by_quadrature(lambda s: a * s - exp(s) - constant, log(x), (1 if x > a else -1) / (abs(x - a) + sqrt(x)))
    return (1 - tail, tail) if x > a else (tail, 1 - tail)


def beta_tails(a, b, x, y):
    if x * (b + 1) > y * (a + 1):
        return beta_tails(b, a, y, x)[::-1]
    constant = log_beta(a, b)
    if a > 500:
        width = -1 / (abs(a * y - b * x) + sqrt((a + b) * x * y))
        tail = tail_by_quadrature(lambda s: a * s - (a + b) * log1p(exp(s)) - constant, log(x / y), width)
    else:
        tail = exp(a * log(x) + b * log(y) - constant) / a * hyp2f1(a + b, 1, a + 1, x)
    return tail, 1 - tail


def normal(x, mean, sd):
    return -((x - mean) / sd) ** 2 / 2 - log(sd * sqrt(2 * pi))


def normal_mass(mean, sd, low, high):
    return ncdf((mean - low) / sd) - ncdf((mean - high) / sd) if low > mean else ncdf((high - mean) / sd) - ncdf((low - mean) / sd)


def gamma(x, a, rate):
    return a * log(rate) - loggamma(a) + (a - 1) * log(x) - rate * x


def half_student_tails(x, df, scale):
    square = (x / scale) ** 2
    return beta_tails(mpf(0.5), df / 2, square / (df + square), df / (df + square)) if square else (mpf(0), mpf(1))


def student(x, v, m, s):
    return -log_beta(v / 2, mpf(0.5)) - log(s * sqrt(v)) - (v + 1) / 2 * log1p(((x - m) / s) ** 2 / v)


def student_cdf(x, df, location, scale):
    tail = half_student_tails(x - location, df, scale)[1] / 2
    return tail if x < location else 1 - tail


def beta_binomial(k, n, a, b):
    return log_choose(n, k) + log_beta(k + a, n - k + b) - log_beta(a, b)


def skew_normal_cdf(x, location, scale, slant):
    """From Owen's T function, whose integral is taken from the slant to infinity so that the thin tail does not cancel."""
    z, a = (x - location) / scale, abs(slant)
    width = 1 / (z * z * a + abs(z) + 1 / (1 + a))
    cuts = [a + width * t for t in (0, 1, 4, 16, 64, 256, 1e4, 1e6)] + [inf]
    thin = exp(-z * z * (1 + a * a) / 2) / pi * quad(lambda t: exp(-z * z * (t - a) * (t + a) / 2) / (1 + t * t), cuts)
    return (thin if z <= 0 else erf(z / sqrt(2)) + thin) if slant >= 0 else (2 * ncdf(z) - thin if z <= 0 else 1 - thin)


def von_mises(x, location, kappa):
    return kappa * cos(x - location) - log(2 * pi * besseli(0, kappa))


def von_mises_cdf(x, location, kappa):
    if x > location:
        return 1 - von_mises_cdf(location, x, kappa)
    start = location - x
    end = min(pi, start + 20 / sqrt(abs(kappa) + 1e-9))
    cuts = [start + (end - start) * t for t in (0, 0.01, 0.05, 0.2, 0.5, 1)]
    return exp(von_mises(start, 0, kappa)) * quad(lambda t: exp(kappa * (cos(t) - cos(start))), cuts, method="gauss-legendre")


def negative_binomial_tails(k, m, r):
    return beta_tails(r, k + 1, r / (r + m), m / (r + m))


continuous = {
    "Uniform": (lambda x, a, b: -log(b - a), lambda x, a, b: (x - a) / (b - a), lambda a, b: stats.uniform(a, b - a), [(0, 1), (-3, 8.5)]),
    "Normal": (normal, lambda x, m, s: ncdf((x - m) / s), stats.norm, [(0, 1), (-7, 0.01), (3e9, 2e8)]),
    "LogNormal": (lambda x, m, s: normal(log(x), m, s) - log(x), lambda x, m, s: ncdf((log(x) - m) / s),
                  lambda m, s: stats.lognorm(s, scale=math.exp(m)), [(0, 1), (2.5, 0.05), (-20, 6)]),
    "TruncatedNormal": (lambda x, m, s, a, b: normal(x, m, s) - log(normal_mass(m, s, a, b)),
                        lambda x, m, s, a, b: normal_mass(m, s, a, x) / normal_mass(m, s, a, b),
                        lambda m, s, a, b: stats.truncnorm((a - m) / s, (b - m) / s, m, s),
                        [(0, 1, 0, inf), (1, 2, -1, 4), (0, 1, 45, inf), (0, 1, -inf, -8), (3, 2, -90, -89), (0, 1, 0.5, 0.5001), (-900, 1, 0, inf),
                         (0, 1, -inf, inf), (0, 1, -50, 3), (0, 1, 6, 7)]),
    "Exponential": (lambda x, r: log(r) - r * x, lambda x, r: -expm1(-r * x), lambda r: stats.expon(scale=1 / r), [(1,), (3e-7,), (250,)]),
    "Laplace": (lambda x, m, s: -abs(x - m) / s - log(2 * s), lambda x, m, s: exp((x - m) / s) / 2 if x < m else 1 - exp((m - x) / s) / 2,
                stats.laplace, [(0, 1), (5, 0.3)]),
    "Logistic": (lambda x, m, s: (m - x) / s - 2 * log1p(exp((m - x) / s)) - log(s), lambda x, m, s: 1 / (1 + exp((m - x) / s)),
                 stats.logistic, [(0, 1), (-2, 40)]),
    "Weibull": (lambda x, k, s: log(k / s) + (k - 1) * log(x / s) - (x / s) ** k, lambda x, k, s: -expm1(-(x / s) ** k),
                lambda k, s: stats.weibull_min(k, scale=s), [(1, 2), (0.2, 3), (2.5, 0.1), (60, 7)]),
    "Cauchy": (lambda x, m, s: -log(pi * s * (1 + ((x - m) / s) ** 2)), lambda x, m, s: atan2(s, m - x) / pi, stats.cauchy, [(0, 1), (4, 0.02)]),
    "StudentT": (student, student_cdf,
                 stats.t, [(0.1, 0, 1), (1.5, 0, 1), (3, 8, 10), (30, 0, 1), (250, -1, 2), (1e7, 0, 1), (1e15, 0, 1)]),
    "Gamma": (gamma, lambda x, a, r: gamma_tails(a, r * x)[0], lambda a, r: stats.gamma(a, scale=1 / r),
              [(1e-3, 1), (0.09, 4), (0.5, 2), (1, 3), (2.5, 0.1), (16, 1), (950, 7), (1100, 1), (1e6, 1e3), (1e12, 1)]),
    "InverseGamma": (lambda x, a, s: gamma(1 / x, a, s) - 2 * log(x), lambda x, a, s: gamma_tails(a, s / x)[1],
                     lambda a, s: stats.invgamma(a, scale=s), [(1e-9, 1), (0.3, 2), (3, 0.5), (40, 40), (1e5, 3)]),
    "ChiSquared": (lambda x, v: gamma(x, v / 2, mpf(0.5)), lambda x, v: gamma_tails(v / 2, x / 2)[0], stats.chi2, [(1,), (2,), (7.5,), (5000,)]),
    "Beta": (lambda x, a, b: (a - 1) * log(x) + (b - 1) * log1p(-x) - log_beta(a, b), lambda x, a, b: beta_tails(a, b, x, 1 - x)[0], stats.beta,
             [(1, 1), (1, 5), (0.5, 0.5), (3, 2), (0.02, 0.05), (2, 1e-10), (0.05, 1e6), (40, 900), (5, 1e13), (1500, 1200), (1e9, 3e9), (2000, 1e12), (3e5, 4)]),
    "HalfNormal": (lambda x, s: normal(x, 0, s) + log(2), lambda x, s: erf(x / s / sqrt(2)), lambda s: stats.halfnorm(scale=s), [(1,), (0.02,)]),
    "HalfStudentT": (lambda x, v, s: student(x, v, 0, s) + log(2), lambda x, v, s: half_student_tails(x, v, s)[0], lambda v, s: HalfT(v, s),
                     [(3, 2.5), (1, 1), (0.3, 7), (400, 1)]),
    "Gumbel": (lambda x, m, s: (m - x) / s - exp((m - x) / s) - log(s), lambda x, m, s: exp(-exp((m - x) / s)), stats.gumbel_r, [(0, 1), (30, 0.4)]),
    "Pareto": (lambda x, s, a: log(a) + a * log(s) - (a + 1) * log(x), lambda x, s, a: -expm1(a * log(s / x)),
               lambda s, a: stats.pareto(a, scale=s), [(1, 3), (0.02, 0.5), (500, 40)]),
    "SkewNormal": (lambda x, m, s, a: normal(x, m, s) + log(2 * ncdf(a * (x - m) / s)), skew_normal_cdf, lambda m, s, a: stats.skewnorm(a, m, s),
                   [(0, 1, 2), (3, 0.5, -0.7), (0, 1, 0), (0, 2, 300)]),
    "VonMises": (von_mises, von_mises_cdf, lambda m, k: stats.vonmises_line(k, m), [(0, 1), (2, 0.01), (-1, 22), (0, 900)]),
}
discrete = {
    "Bernoulli": (lambda k, p: log(p) if k else log1p(-p), lambda k, p: 1 if k else 1 - p, stats.bernoulli, [(0.3,), (1e-12,), (0.999,)]),
    "Binomial": (lambda k, n, p: log_choose(n, k) + k * log(p) + (n - k) * log1p(-p),
                 lambda k, n, p: beta_tails(k + 1, n - k, p, 1 - p)[1] if k < n else 1, stats.binom,
                 [(10, 0.3), (200, 0.97), (5000, 0.5), (40000000, 2e-10), (2000000000, 0.25)]),
    "Poisson": (lambda k, m: k * log(m) - m - loggamma(k + 1), lambda k, m: gamma_tails(k + 1, m)[1], stats.poisson, [(1e-8,), (0.7,), (25,), (900,), (1.5e9,)]),
    "Geometric": (lambda k, p: log(p) + (k - 1) * log1p(-p), lambda k, p: -expm1(k * log1p(-p)), stats.geom, [(0.9,), (0.2,), (1e-7,)]),
    "NegativeBinomial": (lambda k, m, r: loggamma(k + r) - loggamma(r) - loggamma(k + 1) - r * log1p(m / r) + k * log(m / (m + r)),
                         lambda k, m, r: beta_tails(r, k + 1, r / (r + m), m / (r + m))[0],
                         lambda m, r: stats.nbinom(r, r / (r + m)) if r < 1e12 else stats.poisson(m),
                         [(3, 0.01), (4, 2.5), (900, 450), (20, 99), (2, 1e16), (1e6, 5)]),
    "BetaBinomial": (beta_binomial, lambda k, n, a, b: fsum(exp(beta_binomial(j, n, a, b)) for j in range(int(k) + 1)), stats.betabinom,
                     [(12, 2, 3), (40, 0.1, 0.2), (300, 5000, 150)]),
}
plain_tails = {"Poisson": lambda k, m: gamma_tails(k + 1, m)[::-1], "NegativeBinomial": negative_binomial_tails}
upper = {
    "Uniform": lambda x, a, b: (b - x) / (b - a),
    "LogNormal": lambda x, m, s: ncdf((m - log(x)) / s),
    "TruncatedNormal": lambda x, m, s, a, b: normal_mass(m, s, x, b) / normal_mass(m, s, a, b),
    "Exponential": lambda x, r: exp(-r * x),
    "Weibull": lambda x, k, s: exp(-(x / s) ** k),
    "StudentT": lambda x, v, m, s: student_cdf(m, v, x, s),
    "Gamma": lambda x, a, r: gamma_tails(a, r * x)[1],
    "InverseGamma": lambda x, a, s: gamma_tails(a, s / x)[0],
    "ChiSquared": lambda x, v: gamma_tails(v / 2, x / 2)[1],
    "Beta": lambda x, a, b: beta_tails(a, b, x, 1 - x)[1],
    "HalfNormal": lambda x, s: 2 * ncdf(-x / s),
    "HalfStudentT": lambda x, v, s: half_student_tails(x, v, s)[1],
    "Gumbel": lambda x, m, s: -expm1(-exp((m - x) / s)),
    "Pareto": lambda x, s, a: (s / x) ** a,
    "SkewNormal": lambda x, m, s, a: skew_normal_cdf(m, x, s, -a),
    "Bernoulli": lambda k, p: 0 if k else p,
    "Binomial": lambda k, n, p: beta_tails(k + 1, n - k, p, 1 - p)[0] if k < n else 0,
    "Geometric": lambda k, p: exp(k * log1p(-p)),
    "BetaBinomial": lambda k, n, a, b: fsum(exp(beta_binomial(j, n, a, b)) for j in range(int(k) + 1, int(n) + 1)),
    **{name: lambda *v, tails=tails: tails(*v)[1] for name, tails in plain_tails.items()},
    **{name: lambda x, m, s, cdf=continuous[name][1]: cdf(m, x, s) for name in ("Normal", "Laplace", "Logistic", "Cauchy", "VonMises")},
}

# Points beyond the reach of a plain CDF, and points where a formula has a kink or a series ends early: x, then the parameters.
further = {
    "Normal": [(-1e4, 0, 1), (3, 3, 2)], "LogNormal": [(1e-90, 0, 1), (1e90, 0, 1)], "TruncatedNormal": [(60, 0, 1, 0, inf), (1, 1, 2, -1, 3)],
    "Exponential": [(5000, 2)], "Laplace": [(-5000, 0, 1), (2, 2, 3)], "Logistic": [(5000, 0, 1), (2, 2, 3)], "Cauchy": [(1e90, 0, 1), (2, 2, 3)],
    "Weibull": [(1e-30, 40, 1), (50, 3, 1), (2, 3, 2)], "StudentT": [(-1e60, 30, 0, 1), (2, 4, 2, 3), (1e-7, 2, 0, 1), (60, 1e4, 0, 1), (3, 4, 0, 1)],
    "Gamma": [(1e-20, 50, 1), (3000, 2, 1), (2.5, 1, 1), (4, 3, 1), (2000, 2000, 1), (100, 5000, 1), (3e4, 5000, 1)], "InverseGamma": [(1e-3, 2, 3), (1e40, 20, 1)],
    "ChiSquared": [(4000, 4)], "Beta": [(1e-30, 30, 2), (0.9, 2, 800), (0.2, 0.05, 1), (0.1, 0.05, 3), (0.5, 20, 20), (0.5, 2000, 2000), (0.1, 2000, 3000)],
    "HalfNormal": [(1e-60, 1), (90, 1), (0.1, 1)], "HalfStudentT": [(1e-60, 3, 1), (1e60, 30, 1)], "Gumbel": [(-9, 0, 1), (900, 0, 1)], "Pareto": [(1e60, 1, 30)],
    "SkewNormal": [(-30, 0, 1, 4), (50, 0, 1, 4), (1, 1, 2, 3), (1, 1, 2, 0), (1e-5, 0, 1, 1e6)], "VonMises": [(3, 0, 900), (1, 1, 2), (-3.1, 0, 5), (1e-3, 0, 1e8)],
    "Poisson": [(400, 2), (3, 2000)], "Binomial": [(2, 5000, 0.5), (900, 1000, 0.01)], "NegativeBinomial": [(5000, 3, 2), (1, 9000, 700), (4, 3, 1)],
    "Geometric": [(9000, 0.5)], "HurdlePoisson": [(400, 0.2, 2), (2, 1e-200, 900)], "ZeroInflatedPoisson": [(400, 0.2, 2)],
}


class HalfT:
    """What this script asks of a SciPy distribution, for one that SciPy lacks."""

    def __init__(self, df, scale):
        self.df, self.scale = df, scale

    def support(self):
        return 0, math.inf

    def ppf(self, p):
        return self.scale * stats.t.isf((1 - p) / 2, self.df)

    def stats(self):
        v, s = mpf(self.df), self.scale
        mean = 2 * s * sqrt(v / pi) * exp(loggamma((v + 1) / 2) - loggamma(v / 2)) / (v - 1) if v > 1 else inf
        return mean, s * s * v / (v - 2) - mean ** 2 if v > 2 else inf


class Summed:
    """The same for a count, from its masses."""

    def __init__(self, log_mass, parameters):
        masses = [exp(log_mass(mpf(k), *map(mpf, parameters))) for k in range(1200)]
        self.first = fsum(k * mass for k, mass in enumerate(masses))
        self.second = fsum((k - self.first) ** 2 * mass for k, mass in enumerate(masses))

    def support(self):
        return 0, math.inf

    def stats(self):
        return self.first, self.second

    def mean(self):
        return float(self.first)

    def std(self):
        return float(sqrt(self.second))


def add_extra_zeros(name, cases):
    mass, tails = discrete[name][0], plain_tails[name]
    inflated = lambda k, p, *v: log((p if k == 0 else 0) + (1 - p) * exp(mass(k, *v)))
    hurdle = lambda k, p, *v: log(p) if k == 0 else log1p(-p) + mass(k, *v) - log(-expm1(mass(0, *v)))
    discrete["ZeroInflated" + name] = (inflated, lambda k, p, *v: p + (1 - p) * tails(k, *v)[0], lambda *v: Summed(inflated, v), cases)
    upper["ZeroInflated" + name] = lambda k, p, *v: (1 - p) * tails(k, *v)[1]
    below = lambda k, p, *v: p + ((1 - p) * (tails(k, *v)[0] - exp(mass(0, *v))) / -expm1(mass(0, *v)) if k else 0)
    discrete["Hurdle" + name] = (hurdle, below, lambda *v: Summed(hurdle, v), cases)
    upper["Hurdle" + name] = lambda k, p, *v: (1 - p) * tails(k, *v)[1] / -expm1(mass(0, *v))


add_extra_zeros("Poisson", [(0.3, 2.5), (1e-9, 60), (0.99, 0.001)])
add_extra_zeros("NegativeBinomial", [(0.3, 4, 2), (1e-6, 40, 25), (0.6, 0.05, 0.01)])
levels = [1e-280, 1e-40, 1e-9, 0.004, 0.1, 0.37, 0.5001, 0.8, 0.99, 1 - 1e-11]
file = open(pathlib.Path(__file__).with_name("univariate.txt"), "w")


def write(kind, name, parameters, *values):
    text = [repr(float(v)).removesuffix(".0").replace("inf", "Infinity").replace("nan", "NaN") for v in (*parameters, *values)]
    print(kind, name, *text[:len(parameters)], "|", *text[len(parameters):], file=file)


def write_point(name, log_density, cdf, parameters, x):
    point = [mpf(v) for v in (x, *parameters)]
    slopes = [diff(lambda v: log_density(*point[:i], v, *point[i + 1:]), at, h=(abs(at) or 1) * mpf(1e-22)) if abs(at) < inf else 0
              for i, at in enumerate(point)]
    write("point", name, parameters, x, log_density(*point), cdf(*point), *slopes)


def write_tail(name, cdf, parameters, x):
    """The smaller tail is differentiated, since the larger may be 1 to all digits. Whole numbers have no slope."""
    point = [mpf(v) for v in (x, *parameters)]
    tails = [mpf(cdf(*point)), mpf(upper[name](*point))]
    small = int(tails[1] < tails[0])
    if tails[small] == 0:
        return
    whole = (name in discrete) + (name in ("Binomial", "BetaBinomial"))
    slopes = [diff(lambda v: (cdf, upper[name])[small](*point[:i], v, *point[i + 1:]), at, h=(abs(at) or 1) * mpf(1e-15))
              if abs(at) < inf and i >= whole else 0 for i, at in enumerate(point)]
    logs = [log(tails[small]), log1p(-tails[small])][::1 - 2 * small]
    write("tail", name, parameters, x, *logs, *[(1 if side == small else -1) * slope / tails[side] for side in (0, 1) for slope in slopes])


def write_moments(name, log_density, peer, parameters):
    if name == "VonMises":
        variance = quad(lambda t: 2 * t * t * exp(von_mises(t, 0, mpf(parameters[1]))), linspace(0, pi, 30))
        return write("moments", name, parameters, parameters[0], variance)
    if name != "TruncatedNormal":
        return write("moments", name, parameters, *peer.stats())
    cuts = [peer.ppf(0) if peer.ppf(0) > -inf else peer.median() - 40, *peer.ppf([1e-6, 0.1, 0.5, 0.9, 1 - 1e-6]), min(peer.ppf(1), peer.median() + 40)]
    mean = quad(lambda x: x * exp(log_density(x, *map(mpf, parameters))), cuts)
    write("moments", name, parameters, mean, quad(lambda x: (x - mean) ** 2 * exp(log_density(x, *map(mpf, parameters))), cuts))


for name, (log_density, cdf, make_peer, cases) in continuous.items():
    for parameters in cases:
        peer, exact = make_peer(*map(float, parameters)), [mpf(v) for v in parameters]
        write_moments(name, log_density, peer, parameters)
        low, high = peer.support()
        for p in levels:
            x = mpf(peer.ppf(p))
            # SciPy's skew normal has no quantiles in the far tails.
            if not (low < x < high and 1e-300 < abs(x) < 1e300) or (name == "SkewNormal" and not 0.5 < cdf(x, *exact) / p < 2):
                continue
            write_point(name, log_density, cdf, parameters, float(x))
            if p in (1e-40, 0.1, 0.8, 1 - 1e-11):
                write_tail(name, cdf, parameters, float(x))
            for _ in range(8):
                reached, density = cdf(x, *exact), exp(log_density(x, *exact))
                if abs(reached - p) < 1e-18 * min(p, 1 - p):
                    write("quantile", name, parameters, p, x, density)
                    break
                x -= (reached - p) / density
                if not low < x < high or (name == "SkewNormal" and abs(x) > 100):
                    break

for name, (log_mass, cdf, make_peer, cases) in discrete.items():
    for parameters in cases:
        peer = make_peer(*parameters)
        write("moments", name, parameters, *peer.stats())
        low, high = peer.support()
        for k in sorted({int(min(max(round(peer.mean() + z * max(peer.std(), 1)), low), high, 2**31 - 1)) for z in [-30, -6, -1, 0, 1, 4, 30]}):
            write_point(name, log_mass, cdf, parameters, k)
            write_tail(name, cdf, parameters, k)

for name, points in further.items():
    for x, *parameters in points:
        write_tail(name, {**continuous, **discrete}[name][1], parameters, x)
