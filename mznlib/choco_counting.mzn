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
