% Constraints that only choco has. A model gets them with: include "choco.mzn";

include "all_different.mzn";
include "choco_distinct.mzn";

/** The \a xs take different columns of \a weights, and \a cost is the sum of each
    \a weights[i, \a xs[i]]. The cheapest such choice bounds \a cost from below, so this suits a cost
    that is minimised. */
predicate choco_min_weight_all_different(
  array [$$I] of var $$J: xs,
  array [$$I, $$J] of int: weights,
  var int: cost
) =
  if length(xs) = 0 then
    cost = 0
  elseif length(weights) = 0 then
    false
  else
    assert(
      index_set(xs) = index_set_1of2(weights),
      "choco_min_weight_all_different: the rows of weights must have the index set of xs",
      forall (x in xs) (x in index_set_2of2(weights)) /\
        choco_weighted_matching(array1d(xs), min(index_set_2of2(weights)), array1d(weights), cost)
    )
  endif;

predicate choco_min_weight_all_different_reif(
  array [$$I] of var $$J: xs,
  array [$$I, $$J] of int: weights,
  var int: cost,
  var bool: b
) =
  b <-> (all_different(xs) /\ cost = sum (i in index_set(xs)) (weights[i, xs[i]]));
