include "choco_counting.mzn";

% With a variable for each load, room wasted in one bin raises what the others must hold.
predicate fzn_bin_packing_capa(
  array [int] of int: capacity, array [int] of var int: bin, array [int] of int: weight
) =
  if length(capacity) = 0 then length(bin) = 0
  else
    let {
      int: total = sum(weight);
      array [int] of var int: loads = [let { var 0..min(most, total): load } in load | most in capacity];
    } in choco_bin_packing(loads, min(index_set(capacity)), array1d(bin), array1d(weight))
  endif;
