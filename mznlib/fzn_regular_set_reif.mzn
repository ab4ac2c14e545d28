include "choco_extensional.mzn";

% The automaton is made total, with one symbol for all values outside S and a state that traps.
% It then reads b as a last symbol, and accepts if b tells the truth.
predicate fzn_regular_set_reif(
  array [int] of var int: xs, int: Q, set of int: S, array [int, int] of int: d, int: q0, set of int: F,
  var bool: b
) =
  let {
    int: other = max(S) + 1;
    int: no = other + 1;
    int: yes = other + 2;
    int: trap = Q + 1;
    int: done = Q + 2;
  } in choco_regular(
    [if x in S then x else other endif | x in xs] ++ [no + bool2int(b)],
    min(S)..yes,
    [
      if q = done then 0
      elseif s > other then (if (q in F) = (s = yes) then done else 0 endif)
      elseif q = trap \/ s = other then trap
      elseif d[q, s] = 0 then trap
      else d[q, s] endif
      | q in 1..done, s in min(S)..yes
    ],
    q0,
    {done}
  );
