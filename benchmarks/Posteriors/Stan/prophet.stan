// The linear trend, which is what the data ask for.
data {
  int T; int K; int S; vector[T] t; vector[T] y; vector[S] t_change;
  matrix[T, K] X; vector[K] sigmas; real tau; vector[K] s_a; vector[K] s_m;
}
transformed data {
  int piece[T];
  matrix[T, K] additive = diag_post_multiply(X, s_a);
  matrix[T, K] multiplicative = diag_post_multiply(X, s_m);
  for (i in 1:T) {
    piece[i] = 1;
    for (j in 1:S) piece[i] += t[i] >= t_change[j];
  }
}
parameters { real k; real m; vector[S] delta; real<lower=0> sigma_obs; vector[K] beta; }
model {
  vector[S + 1] rates = cumulative_sum(append_row(k, delta));
  vector[S + 1] offsets = cumulative_sum(append_row(m, -t_change .* delta));
  [k, m] ~ normal(0, 5);
  sigma_obs ~ normal(0, 0.5);
  delta ~ double_exponential(0, tau);
  beta ~ normal(0, sigmas);
  y ~ normal_id_glm(additive, (rates[piece] .* t + offsets[piece]) .* (1 + multiplicative * beta), beta, sigma_obs);
}
