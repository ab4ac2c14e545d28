% A disjunction of equalities prunes y only once a single one is left, so more is said about y.
predicate fzn_member_int(array [int] of var int: x, var int: y) =
  if forall (e in x) (is_fixed(e)) then y in {fix(e) | e in x}
  else
    exists (e in x) (e = y) /\
    if is_fixed(y) then true
    elseif has_bounds(y) /\ ub(y) - lb(y) < 64 then forall (v in dom(y)) (y != v \/ exists (e in x) (e = v))
    else min(x) <= y /\ y <= max(x)
    endif
  endif;
