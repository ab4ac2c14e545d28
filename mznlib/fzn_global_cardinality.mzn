include "choco_counting.mzn";

predicate fzn_global_cardinality(
  array [int] of var int: xs, array [int] of int: cover, array [int] of var int: count
) =
  choco_global_cardinality(array1d(xs), array1d(cover), array1d(count)) /\
  % In the standard meaning, a value that is listed twice counts twice towards the total.
  if card(array2set(cover)) < length(cover) then sum(count) <= length(xs) else true endif;
