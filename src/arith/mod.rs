//! Fixed-point polynomials and bounds on magnitudes. Knows nothing else.
