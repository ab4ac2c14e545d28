include "choco_scheduling.mzn";

predicate fzn_cumulative_opt(array [int] of var opt int: start, array [int] of var int: duration,
    array [int] of var int: resource, var int: capacity) =
  choco_cumulative([deopt(s) | s in start], array1d(duration), [occurs(s) | s in start],
    array1d(resource), capacity);
