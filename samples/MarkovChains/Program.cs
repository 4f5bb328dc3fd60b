// Three Markov chains whose answers are known. The exit code is 1 if an estimate is more than five standard errors out.
using MarkovChains;

var report = new Report();
Regression.Run(report);
BivariateNormal.Run(report);
ChangePoint.Run(report);
return report.AllAgree ? 0 : 1;
