include "choco_counting.mzn";

predicate fzn_nvalue(var int: n, array [int] of var int: xs) = choco_nvalue(n, array1d(xs));
