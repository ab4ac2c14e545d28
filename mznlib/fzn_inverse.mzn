include "choco_distinct.mzn";

predicate fzn_inverse(array [int] of var int: f, array [int] of var int: invf) =
  if length(f) = 0 \/ length(invf) = 0 then
    length(f) = length(invf)
  else
    forall (x in f) (x in index_set(invf)) /\
      forall (x in invf) (x in index_set(f)) /\
      choco_inverse(array1d(f), min(index_set(f)), array1d(invf), min(index_set(invf)))
  endif;
