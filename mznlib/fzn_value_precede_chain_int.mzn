include "choco_ordering.mzn";

predicate fzn_value_precede_chain_int(array [int] of int: order, array [int] of var int: xs) =
  if length(order) < 2 \/ length(xs) = 0 then true
  elseif array1d(order) = [i | i in 1..length(order)] /\ forall (x in xs) (has_bounds(x)) then
    if ub_array(xs) <= length(order) then choco_seq_precede_chain(array1d(xs))
    else choco_value_precede_chain(array1d(order), array1d(xs)) endif
  else choco_value_precede_chain(array1d(order), array1d(xs)) endif;
