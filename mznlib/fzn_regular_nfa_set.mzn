include "choco_extensional.mzn";

predicate fzn_regular_nfa(
  array [int] of var int: xs, int: Q, set of int: S, array [int, int] of set of int: d, int: q0, set of int: F
) = choco_automaton(
  array1d(xs),
  [q | q in 1..Q, s in S, r in d[q, s]],
  [{s} | q in 1..Q, s in S, r in d[q, s]],
  [r | q in 1..Q, s in S, r in d[q, s]],
  q0,
  F
);
