include "choco_increasing.mzn";

predicate fzn_strictly_increasing_int_opt_reif(array [int] of var opt int: xs, var bool: b) =
  b <-> choco_internal_increasing(xs, 1);
