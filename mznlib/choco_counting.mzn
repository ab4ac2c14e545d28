% The counting constraints that are native in choco.

% Exactly, at most or at least n of the xs take the value.
predicate choco_count_exactly(array [int] of var int: xs, int: value, var int: n);
predicate choco_count_at_most(array [int] of var int: xs, int: value, var int: n);
predicate choco_count_at_least(array [int] of var int: xs, int: value, var int: n);

% counts[k] of the xs take values[k]. Other values are free.
predicate choco_global_cardinality(
  array [int] of var int: xs, array [int] of int: values, array [int] of var int: counts
);

% Item i goes into bins[i]. The bins are numbered from first, and loads are their total weights.
predicate choco_bin_packing(
  array [int] of var int: loads, int: first, array [int] of var int: bins, array [int] of int: weights
);

% The xs take n different values.
predicate choco_nvalue(var int: n, array [int] of var int: xs);

% How many of the xs take the value, which is a variable. Where it has few values, a count for each
% prunes it long before the xs are known. Models must not use these two: they may change.
function var int: choco_internal_count(array [int] of var int: xs, var int: value) =
  if has_bounds(value) /\ ub(value) < lb(value) + min(32, 4096 div max(1, length(xs))) then
    let { set of int: Value = lb(value)..ub(value) } in
      array1d(Value, [if v in dom(value) then choco_internal_tally(xs, v) else 0 endif | v in Value])[value]
  else sum([bool2int(x = value) | x in xs])
  endif;

function var int: choco_internal_tally(array [int] of var int: xs, int: value) :: promise_total =
  let { var 0..length(xs): n; constraint choco_count_exactly(xs, value, n) } in n;
