include "choco_counting.mzn";

predicate fzn_at_most_int(int: n, array [int] of var int: xs, int: value) =
  choco_count_at_most(array1d(xs), value, n);
