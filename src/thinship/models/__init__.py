"""Amplitude models. Each gives the A(ψ) of ζ = H(x) Re ∫ A(ψ) exp(−i(kx x + ky y)) dψ."""
