% Equality is transitive, so neighbours are enough.
predicate fzn_all_equal_int(array [int] of var int: xs) =
  let { array [int] of var int: x = array1d(xs) } in forall (i in 2..length(x)) (x[i - 1] = x[i]);
