include "choco_increasing.mzn";

predicate fzn_strictly_increasing_int_opt(array [int] of var opt int: xs) = choco_internal_increasing(xs, 1);
