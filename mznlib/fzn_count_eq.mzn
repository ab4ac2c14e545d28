include "choco_counting.mzn";

predicate fzn_count_eq(array [int] of var int: xs, var int: value, var int: n) =
  if is_fixed(value) then choco_count_exactly(array1d(xs), fix(value), n)
  else choco_internal_count(array1d(xs), value) = n
  endif;
