"""Writes conjugate.txt: a name and its numbers on each line.

The library's route is a triangular factor built by rotations. This one uses SciPy's densities and dense textbook algebra, and gets
each marginal likelihood from Bayes's rule at one point: likelihood times prior over posterior.
"""
import pathlib
import numpy as np
from numpy.linalg import inv
from scipy import stats

file = open(pathlib.Path(__file__).with_name("conjugate.txt"), "w")


def write(name, *values):
    print(name, *(repr(float(v)) for value in values for v in np.ravel(value)), file=file)


random = np.random.default_rng(1)
data = np.round(random.normal(size=(7, 3)) @ [[1, 0.5, 0], [0, 2, -1], [0, 0, 0.7]] + [1, -2, 3], 2)
y = np.round(data @ [0.5, -1, 0.2] + random.normal(size=7), 2)
centre, point = np.array([0.5, -1, 2]), np.array([1.5, -0.5, 2.5])
scale = np.array([[2, 0.6, -0.3], [0.6, 1, 0.2], [-0.3, 0.2, 0.5]])
other = np.array([[1.5, -0.4, 0.1], [-0.4, 3, 0.5], [0.1, 0.5, 0.8]])
for name, value in dict(data=data, y=y, centre=centre, point=point, scale=scale, other=other).items():
    write(name, value)
n, mean, normal, student = len(data), data.mean(0), stats.multivariate_normal, stats.multivariate_t
scatter = (data - mean).T @ (data - mean)


def normal_gamma(mu, tau, m, count, shape, rate):
    return stats.gamma.logpdf(tau, shape, scale=1 / rate) + stats.norm.logpdf(mu, m, (count * tau) ** -0.5)


def normal_wishart(mu, precision, m, count, df, w):
    return stats.wishart.logpdf(precision, df, w) + normal.logpdf(mu, m, inv(count * precision))


write("MultivariateNormal", normal.logpdf(point, centre, scale), normal.logpdf(1e3 * point, centre, scale))
write("MultivariateStudentT", student.logpdf(point, centre, scale, 4.5), student.logpdf(1e30 * point, centre, scale, 4.5))
write("Wishart", stats.wishart.logpdf(other, 4.5, scale), stats.wishart.var(4.5, scale))
write("NormalGamma", normal_gamma(0.3, 1.7, 1, 2, 3, 4))
write("NormalWishart", normal_wishart(point, other, centre, 2, 4.5, scale))
write("Dirichlet", stats.dirichlet.logpdf([0.2, 0.3, 0.5], [0.5, 1, 7]), stats.dirichlet.var([0.5, 1, 7]))
write("Multinomial", stats.multinomial.logpmf([3, 0, 9], 12, [0.2, 0.3, 0.5]), stats.multinomial.cov(12, [0.2, 0.3, 0.5]))
shares = [0.2, 0.3, 0.5]
write("DirichletMultinomial",
      stats.multinomial.logpmf([3, 0, 9], 12, shares) + stats.dirichlet.logpdf(shares, [0.5, 1, 7]) - stats.dirichlet.logpdf(shares, [3.5, 1, 16]))

counts, exposures = np.array([4, 0, 11]), np.array([1.5, 0.25, 3])
shape, rate = 2 + counts.sum(), 0.5 + exposures.sum()
evidence = stats.poisson.logpmf(counts, exposures).sum() + stats.gamma.logpdf(1, 2, scale=2) - stats.gamma.logpdf(1, shape, scale=1 / rate)
write("GammaPoisson", shape, rate, evidence, stats.nbinom.logpmf(5, shape, rate / (rate + 2)))
write("BetaBinomial", stats.betabinom.logpmf(7, 10, 2, 3), stats.betabinom.logpmf(4, 5, 9, 6))

variance = 1 / (1 / 9 + n / 4)
write("NormalMean", variance * (1 / 9 + y.sum() / 4), variance, normal.logpdf(y, np.ones(n), 4 * np.eye(n) + 9))
write("NormalPrecision", 3 + n / 2, 4 + ((y - 1) ** 2).sum() / 2, student.logpdf(y, np.ones(n), 4 / 3 * np.eye(n), 6))
after = ((2 + y.sum()) / (2 + n), 2 + n, 3 + n / 2, 4 + (n * y.var() + 2 * n / (2 + n) * (y.mean() - 1) ** 2) / 2)
write("NormalMeanAndPrecision", *after, student.logpdf(y, np.ones(n), 4 / 3 * (np.eye(n) + 0.5), 6))

covariance = inv(inv(scale) + n * inv(other))
location = covariance @ (inv(scale) @ centre + n * inv(other) @ mean)
write("VectorMean", location, covariance,
      normal.logpdf(data, point, other).sum() + normal.logpdf(point, centre, scale) - normal.logpdf(point, location, covariance))
w = inv(inv(scale) + (data - centre).T @ (data - centre))
write("VectorPrecision", 4.5 + n, w,
      normal.logpdf(data, centre, inv(other)).sum() + stats.wishart.logpdf(other, 4.5, scale) - stats.wishart.logpdf(other, 4.5 + n, w))
after = ((2 * centre + n * mean) / (2 + n), 2 + n, 4.5 + n, inv(inv(scale) + scatter + 2 * n / (2 + n) * np.outer(mean - centre, mean - centre)))
write("VectorMeanAndPrecision", *after,
      normal.logpdf(data, point, inv(other)).sum() + normal_wishart(point, other, centre, 2, 4.5, scale) - normal_wishart(point, other, *after))

matrix, offset, noise = data[:2], np.array([1, -1]), other[:2, :2]
spread = matrix @ scale @ matrix.T + noise
gain = scale @ matrix.T @ inv(spread)
write("LinearGaussianMarginal", matrix @ centre + offset, spread)
write("LinearGaussian", centre + gain @ (y[:2] - matrix @ centre - offset), scale - gain @ matrix @ scale, normal.logpdf(y[:2], matrix @ centre + offset, spread))

covariance = inv(inv(scale) + data.T @ data)
location = covariance @ (inv(scale) @ centre + data.T @ y)
shape, rate = 3 + n / 2, 4 + (y @ y + centre @ inv(scale) @ centre - location @ inv(covariance) @ location) / 2
write("Regression", shape, rate, location, rate / shape * covariance, student.logpdf(y, data @ centre, 4 / 3 * (np.eye(n) + data @ scale @ data.T), 6))
location, (squares,), _, _ = np.linalg.lstsq(data, y, rcond=None)
covariance = squares / (n - 3) * inv(data.T @ data)
write("FlatRegression", (n - 3) / 2, squares / 2, location, covariance, point @ location, (squares / (n - 3) + point @ covariance @ point) ** 0.5)
