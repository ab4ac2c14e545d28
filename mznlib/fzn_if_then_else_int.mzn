include "choco_internal.mzn";

% A look-up among constants is domain consistent: each value of y needs a branch that gives it.
predicate fzn_if_then_else_int(array [int] of var bool: c, array [int] of int: x, var int: y) =
  let {
    var int: first = choco_internal_first_true(c);
    array [int] of int: branches = array1d(x);
  } in
    if ub(first) <= length(x) then y = branches[first]
    else forall (i in 1..length(x)) (first = i -> y = branches[i])
    endif;
