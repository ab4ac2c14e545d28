//! Level 3: constraints given by their tuples.
