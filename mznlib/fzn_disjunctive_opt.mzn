include "choco_scheduling.mzn";

predicate fzn_disjunctive_opt(array [int] of var opt int: start, array [int] of var int: duration) =
  choco_disjunctive(choco_internal_starts(start), array1d(duration), [occurs(s) | s in start], false);
