include "all_different.mzn";
include "inverse.mzn";
include "choco_internal.mzn";

% The ranks follow from the xs without search, and the permutation is their inverse.
predicate fzn_arg_sort_int(array [int] of var int: xs, array [int] of var int: permutation) =
  let { int: n = length(xs) } in
    forall (k in 2..n) (
      xs[permutation[k - 1]] + bool2int(permutation[k - 1] > permutation[k]) <= xs[permutation[k]]
    ) /\
    if n > 1 /\ index_set(permutation) = 1..n then
      inverse(array1d(index_set(xs), choco_internal_ranks(xs)), permutation)
    else all_different(permutation)
    endif;
