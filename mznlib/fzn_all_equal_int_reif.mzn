% Each element is compared with the first. The gap between the extremes shows early that two others differ.
predicate fzn_all_equal_int_reif(array [int] of var int: xs, var bool: b) =
  let { array [int] of var int: x = array1d(xs) } in
    (b <-> forall (i in 2..length(x)) (x[1] = x[i])) /\
    if length(x) > 2 then b -> max(x) <= min(x) else true endif;
