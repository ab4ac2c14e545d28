% The solver's own constraints under which variables take different values.

% No value is taken twice, other than those of `except`.
predicate choco_all_different(array [int] of var int: xs, set of int: except);

% With f indexed from f_first and g from g_first, f[i] = j exactly when g[j] = i.
predicate choco_inverse(array [int] of var int: f, int: f_first, array [int] of var int: g, int: g_first);

% The nodes are numbered from `first`, and xs holds their successors on one cycle through them all.
predicate choco_circuit(array [int] of var int: xs, int: first);

% The same, but a node that is its own successor is left out of the cycle.
predicate choco_subcircuit(array [int] of var int: xs, int: first);

% `weights` is a matrix, row after row, with a row for each of xs and columns numbered from `first`.
% The xs pick different columns, and the weights that they pick add up to `cost`.
predicate choco_weighted_matching(
  array [int] of var int: xs,
  int: first,
  array [int] of int: weights,
  var int: cost
);
