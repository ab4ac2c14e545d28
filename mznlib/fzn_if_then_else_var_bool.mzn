include "choco_internal.mzn";

% Clauses alone. The last two decide y when all branches agree, whatever the conditions.
predicate fzn_if_then_else_var_bool(array [int] of var bool: c, array [int] of var bool: x, var bool: y) =
  let {
    int: n = length(c);
    array [int] of var bool: conditions = array1d(c);
    array [int] of var bool: branches = array1d(x);
  } in
    if n = 2 /\ choco_internal_has_else(c) then
      bool_clause([y], [conditions[1], branches[1]]) /\ bool_clause([branches[1]], [conditions[1], y]) /\
      bool_clause([y, conditions[1]], [branches[2]]) /\ bool_clause([branches[2], conditions[1]], [y]) /\
      bool_clause([y], branches) /\ bool_clause(branches, [y])
    else
      let { var int: first = choco_internal_first_true(c); var bool: none = (first > n) } in
        forall (i in 1..n) (
          let { var bool: chosen = (first = i) } in
            bool_clause([y], [chosen, branches[i]]) /\ bool_clause([branches[i]], [chosen, y])
        ) /\
        bool_clause([y, none], branches) /\ bool_clause(branches ++ [none], [y])
    endif;
