data { int n; vector[n] y; vector[n] x; vector[n] w; }
transformed data { real lowest = mean(y) - 3 * sd(y); real highest = mean(y) + 3 * sd(y); }
parameters { vector<lower=lowest, upper=highest>[n] mu; vector[n] seasonal; real beta; real lambda; positive_ordered[3] sigma; }
model {
  vector[n + 1] total = cumulative_sum(append_row(0, seasonal));
  total[13:(n + 1)] - total[1:(n - 11)] ~ normal(0, sigma[1]);
  mu[2:n] ~ normal(mu[1:(n - 1)], sigma[2]);
  y ~ normal(mu + beta * x + lambda * w + seasonal, sigma[3]);
  sigma ~ student_t(4, 0, 1);
}
