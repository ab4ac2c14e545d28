include "choco_distinct.mzn";

predicate fzn_all_different_int(array [int] of var int: xs) = choco_all_different(array1d(xs), {});
