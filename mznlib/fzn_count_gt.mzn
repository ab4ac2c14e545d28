include "choco_counting.mzn";

% The name compares n with the count.
predicate fzn_count_gt(array [int] of var int: xs, var int: value, var int: n) =
  if is_fixed(value) then choco_count_at_most(array1d(xs), fix(value), n - 1)
  else choco_internal_count(array1d(xs), value) < n
  endif;
