include "choco_distinct.mzn";

predicate fzn_alldifferent_except(array [int] of var int: xs, set of int: except) =
  choco_all_different(array1d(xs), except);
