data { int I; int n[I]; int N[I]; vector[I] x1; vector[I] x2; }
transformed data { vector[I] x12 = x1 .* x2; }
parameters { real alpha0; real alpha1; real alpha12; real alpha2; vector[I] c; real<lower=0> sigma; }
transformed parameters { vector[I] b = c - mean(c); }
model {
  [alpha0, alpha1, alpha2, alpha12] ~ std_normal();
  sigma ~ cauchy(0, 1);
  c ~ normal(0, sigma);
  n ~ binomial_logit(N, alpha0 + alpha1 * x1 + alpha2 * x2 + alpha12 * x12 + b);
}
