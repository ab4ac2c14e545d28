include "choco_counting.mzn";

predicate fzn_global_cardinality_low_up(
  array [int] of var int: xs,
  array [int] of int: cover,
  array [int] of int: lower_bound,
  array [int] of int: upper_bound
) =
  let {
    array [int] of set of int: allowed =
      [max(lower_bound[k], 0)..min(upper_bound[k], length(xs)) | k in index_set(cover)];
  } in
    if exists (range in allowed) (card(range) = 0) then false
    else
      choco_global_cardinality(
        array1d(xs), array1d(cover), [let { var range: taken } in taken | range in allowed]
      )
    endif;
