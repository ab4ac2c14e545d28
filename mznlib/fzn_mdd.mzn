include "choco_extensional.mzn";

predicate fzn_mdd(
  array [int] of var int: xs, int: N, array [int] of int: level, int: E,
  array [int] of int: from, array [int] of set of int: label, array [int] of int: to
) = choco_automaton(array1d(xs), from, [label[e] | e in 1..E], to, 1, {0});
