include "choco_counting.mzn";

predicate fzn_exactly_int(int: n, array [int] of var int: xs, int: value) =
  choco_count_exactly(array1d(xs), value, n);
