// The same method and tolerances as the defaults of Ode.Solve.
functions {
  real[] rates(real t, real[] y, real[] theta, real[] given, int[] unused) {
    return { (exp(-theta[1] * t) * given[1] * theta[1] - theta[3] * y[1] / (theta[2] + y[1])) / given[2] };
  }
}
data { real t0; real D; real V; int N_t; real times[N_t]; real C_hat[N_t]; }
transformed data { real initial[1] = { 0.0 }; real given[2] = { D, V }; int unused[0]; }
parameters { real<lower=0> k_a; real<lower=0> K_m; real<lower=0> V_m; real<lower=0> sigma; }
model {
  real C[N_t, 1] = integrate_ode_rk45(rates, initial, t0, times, { k_a, K_m, V_m }, given, unused, 1e-6, 1e-8, 10000);
  [k_a, K_m, V_m, sigma] ~ cauchy(0, 1);
  C_hat ~ lognormal(log(C[:, 1]), sigma);
}
