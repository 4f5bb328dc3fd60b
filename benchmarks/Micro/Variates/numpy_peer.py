"""NumPy's nanoseconds per value for the cases of VariateBenchmarks: the best of its generators, in large batches, best of many runs."""
import timeit
import numpy as np

COUNT = 32768
out = np.empty(COUNT)
cases = {
    "Uniform": lambda g: g.random(out=out),
    "Normal": lambda g: g.standard_normal(out=out),
    "Exponential": lambda g: g.standard_exponential(out=out),
    "Gamma(0.5)": lambda g: g.standard_gamma(0.5, out=out),
    "Gamma(2.5)": lambda g: g.standard_gamma(2.5, out=out),
    "Beta(0.5, 0.5)": lambda g: g.beta(0.5, 0.5, COUNT),
    "Beta(2, 3)": lambda g: g.beta(2, 3, COUNT),
    "Poisson(4)": lambda g: g.poisson(4, COUNT),
    "Poisson(100)": lambda g: g.poisson(100, COUNT),
    "Poisson(1e6)": lambda g: g.poisson(1e6, COUNT),
    "Binomial(20, 0.3)": lambda g: g.binomial(20, 0.3, COUNT),
    "Binomial(1000, 0.3)": lambda g: g.binomial(1000, 0.3, COUNT),
}
generators = [np.random.Generator(source(1)) for source in (np.random.PCG64, np.random.SFC64)]
print(f"NumPy {np.__version__}")
for name, fill in cases.items():
    best = min(min(timeit.repeat(lambda: fill(generator), number=1, repeat=30)) for generator in generators)
    print(f"{name:20} {best / COUNT * 1e9:6.1f} ns")
