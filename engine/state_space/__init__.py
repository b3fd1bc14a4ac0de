"""The state-space assessment model of Nielsen and Berg (2014), by the Laplace approximation.

`model` holds the data, `joint` their density with the states, and `laplace` the marginal
likelihood, which `fit` maximises. `laplace` defines the symbols that the other modules use.
"""
