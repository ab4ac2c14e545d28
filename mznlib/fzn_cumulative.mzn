include "choco_scheduling.mzn";

predicate fzn_cumulative(array [int] of var int: start, array [int] of var int: duration,
    array [int] of var int: resource, var int: capacity) =
  choco_cumulative(array1d(start), array1d(duration), [true | i in index_set(start)],
    array1d(resource), capacity);
