% Any two elements that differ refute b. A long array is spared the pairs: each element is compared
% with the first, and the gap between the extremes shows early that two others differ.
predicate fzn_all_equal_int_reif(array [int] of var int: xs, var bool: b) =
  let { array [int] of var int: x = array1d(xs) } in
    if length(x) <= 12 then b <-> forall (i, j in index_set(x) where i < j) (x[i] = x[j])
    else (b <-> forall (i in 2..length(x)) (x[1] = x[i])) /\ (b -> max(x) <= min(x))
    endif;
