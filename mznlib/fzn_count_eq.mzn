include "choco_counting.mzn";

% A variable value is left to MiniZinc, which shares each comparison with other constraints.
predicate fzn_count_eq(array [int] of var int: xs, var int: value, var int: n) =
  if is_fixed(value) then choco_count_exactly(array1d(xs), fix(value), n)
  else sum([bool2int(x = value) | x in xs]) = n
  endif;
