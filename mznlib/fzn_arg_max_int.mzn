include "choco_ordering.mzn";

predicate fzn_maximum_arg_int(array [int] of var int: xs, var int: idx) =
  choco_arg_max(array1d(xs), min(index_set(xs)), idx);
