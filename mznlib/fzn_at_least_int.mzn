include "choco_counting.mzn";

predicate fzn_at_least_int(int: n, array [int] of var int: xs, int: value) =
  choco_count_at_least(array1d(xs), value, n);
