include "choco_extensional.mzn";

predicate fzn_cost_regular(
  array [int] of var int: xs, int: Q, int: S, array [int, int] of int: d, int: q0, set of int: F,
  array [int, int] of int: cost, var int: total_cost
) = choco_cost_regular(array1d(xs), 1..S, array1d(d), q0, F, array1d(cost), total_cost);
