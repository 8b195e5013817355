"""One tree for one corpus: BIC, KT, the Context algorithm, the Bayesian posterior, and on-line fits."""
