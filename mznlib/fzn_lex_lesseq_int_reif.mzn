include "choco_ordering.mzn";

% If the common part is equal, the lengths decide.
predicate fzn_lex_lesseq_int_reif(array [int] of var int: xs, array [int] of var int: ys, var bool: c) =
  let { set of int: common = 1..min(length(xs), length(ys)); } in
  if length(xs) <= length(ys) then choco_lex_lesseq_reif(array1d(xs)[common], array1d(ys)[common], c)
  else choco_lex_less_reif(array1d(xs)[common], array1d(ys)[common], c) endif;
