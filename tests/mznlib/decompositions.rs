//! Models over the constraints that `mznlib/` decomposes in its own way.
