//! Constraints given by their tuples, or by an automaton that accepts them.
