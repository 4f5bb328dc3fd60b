data {
  int n; int d; int y[n]; matrix[n, d] x;
  real scale_icept; real scale_global; real nu_global; real nu_local; real slab_scale; real slab_df;
}
parameters { real beta0; vector[d] z; real<lower=0> tau; vector<lower=0>[d] lambda; real<lower=0> caux; }
model {
  vector[d] scale = tau * lambda;
  z ~ std_normal();
  lambda ~ student_t(nu_local, 0, 1);
  tau ~ student_t(nu_global, 0, 2 * scale_global);
  caux ~ inv_gamma(0.5 * slab_df, 0.5 * slab_df);
  beta0 ~ normal(0, scale_icept);
  y ~ bernoulli_logit_glm(x, beta0, z .* scale ./ sqrt(1 + square(scale) / (square(slab_scale) * caux)));
}
