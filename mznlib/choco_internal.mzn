% Shared by the decompositions of this library. Models must not use these: they may change.

test choco_internal_has_else(array [int] of var bool: conditions) =
  exists (c in conditions where is_fixed(c)) (fix(c));

% The position of the first true condition, counted from 1, or one past the end.
function var int: choco_internal_first_true(array [int] of var bool: conditions) :: promise_total =
  let {
    array [int] of var bool: c = array1d(conditions);
    int: n = length(c);
    bool: has_else = choco_internal_has_else(c);
  } in
    if n = 2 /\ has_else then 2 - bool2int(c[1])
    else
      let {
        var 1..n + bool2int(not has_else): first;
        constraint forall (i in 1..n) (
          let { var bool: reached = (first <= i); var bool: chosen = (first = i) } in
            (c[i] -> reached) /\ (chosen -> c[i])
        );
      } in first
    endif;

% The place of each element in the sorted array, counted from 1. Equal elements keep their order.
function array [int] of var int: choco_internal_ranks(array [int] of var int: xs) :: promise_total =
  let {
    array [int] of var int: x = array1d(xs);
    int: n = length(x);
    array [1..n] of var 1..n: ranks;
    constraint forall (i in 1..n) (
      ranks[i] = i + sum (j in i + 1..n) (1 - bool2int(x[i] <= x[j]))
                   - sum (j in 1..i - 1) (1 - bool2int(x[j] <= x[i]))
    );
  } in ranks;
