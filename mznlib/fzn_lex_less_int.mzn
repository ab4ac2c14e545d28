include "choco_ordering.mzn";

% If the common part is equal, the lengths decide.
predicate fzn_lex_less_int(array [int] of var int: xs, array [int] of var int: ys) =
  let { set of int: common = 1..min(length(xs), length(ys)); } in
  if length(xs) < length(ys) then choco_lex_lesseq(array1d(xs)[common], array1d(ys)[common])
  else choco_lex_less(array1d(xs)[common], array1d(ys)[common]) endif;
