% Shared by the optional forms of `increasing`. Models must not use these: they may change.

% Element i is the greatest value present among the first i of x, or `least` if there is none. Unlike
% the last value present, it never falls, so bounds pass over elements that may yet be absent.
function array [int] of var int: choco_internal_peaks(array [int] of var opt int: x, int: least) :: promise_total =
  let {
    array [0..length(x)] of var least..max (e in x) (ub(deopt(e))): peak;
    constraint peak[0] = least;
    constraint forall (i in index_set(x)) (
      let { var bool: rises = (occurs(x[i]) /\ deopt(x[i]) > peak[i - 1]) } in
        peak[i - 1] + bool2int(rises) <= peak[i] /\
        (occurs(x[i]) -> deopt(x[i]) <= peak[i]) /\
        (rises -> peak[i] <= deopt(x[i])) /\
        (rises \/ peak[i] <= peak[i - 1])
    );
  } in peak;

% Each value present exceeds the earlier ones by at least `gap`, which is 0 or 1.
predicate choco_internal_increasing(array [int] of var opt int: xs, int: gap) =
  let { array [int] of var opt int: x = [e | e in xs where ub(bool2int(occurs(e))) = 1] } in
    if length(x) < 2 then true
    elseif exists (e in x) (not has_bounds(deopt(e))) then
      forall (i, j in index_set(x) where i < j) (occurs(x[i]) /\ occurs(x[j]) -> deopt(x[i]) + gap <= deopt(x[j]))
    else
      let { array [int] of var int: peak = choco_internal_peaks(x, min (e in x) (lb(deopt(e))) - gap) } in
        forall (i in index_set(x)) (occurs(x[i]) -> deopt(x[i]) >= peak[i - 1] + gap)
    endif;
