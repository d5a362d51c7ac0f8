"""Reacting to another performer: the dual HMM of Zheng et al. 2008."""
