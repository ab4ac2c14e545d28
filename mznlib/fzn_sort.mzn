include "all_different.mzn";
include "choco_counting.mzn";
include "choco_internal.mzn";

% Every variable added here is a function of the xs, so equal elements cause no symmetric search.
predicate fzn_sort(array [int] of var int: xs, array [int] of var int: ys) =
  let {
    array [int] of var int: x = array1d(xs);
    array [int] of var int: y = array1d(ys);
    int: n = length(x);
  } in
    forall (i in 2..n) (y[i - 1] <= y[i]) /\
    if n = 0 then true
    elseif forall (e in x) (has_bounds(e)) /\ ub_array(x) - lb_array(x) < max(64, 4 * n) then
      % Both arrays have as many elements at each value, and up to each value.
      let {
        set of int: span = lb_array(x)..ub_array(x);
        array [1..card(span)] of var 0..n: counts;
        array [span] of var 0..n: up_to;
      } in
        forall (e in y) (e in span) /\
        choco_global_cardinality(x, [v | v in span], counts) /\
        forall (v in span) (
          up_to[v] = sum (e in x) (bool2int(e <= v)) /\
          up_to[v] = counts[v - min(span) + 1] + (if v > min(span) then up_to[v - 1] else 0 endif) /\
          forall (i in 1..n) (y[i] <= v <-> up_to[v] >= i)
        ) /\
        choco_global_cardinality(y, [v | v in span], counts)
    else
      let { array [int] of var int: ranks = choco_internal_ranks(x) } in
        all_different(ranks) /\ forall (i in 1..n) (y[ranks[i]] = x[i]) /\
        y[1] = min(x) /\ y[n] = max(x)
    endif;
