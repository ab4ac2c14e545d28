include "choco_internal.mzn";

% An element constraint keeps y within the branches still open, before any condition is known.
predicate fzn_if_then_else_var_int(array [int] of var bool: c, array [int] of var int: x, var int: y) =
  let {
    var int: first = choco_internal_first_true(c);
    array [int] of var int: branches = array1d(x) ++ [y];
  } in
    y = branches[first] /\
    % It passes on bounds alone, and in a small domain each value matters.
    if has_bounds(y) /\ ub(y) - lb(y) < 64 then
      forall (i in 1..length(x) where not is_fixed(branches[i])) (first = i -> y = branches[i])
    else true
    endif;
