% The native scheduling constraints. A task occupies start..start + duration - 1 if it is present.

% At every point the heights of the tasks there sum to at most the capacity. No duration, height or
% capacity is negative.
predicate choco_cumulative(array [int] of var int: start, array [int] of var int: duration,
    array [int] of var bool: present, array [int] of var int: height, var int: capacity);

% Of any two present tasks, one ends before the other starts. Unless strict, a task of duration 0 is
% exempt. No duration is negative.
predicate choco_disjunctive(array [int] of var int: start, array [int] of var int: duration,
    array [int] of var bool: present, bool: strict);

% Of any two rectangles, one ends before the other starts on some axis. Unless strict, a rectangle
% with a side of length 0 is exempt.
predicate choco_diffn(array [int] of var int: x, array [int] of var int: y,
    array [int] of var int: width, array [int] of var int: height, bool: strict);

% The values of optional starts. One that is known to be absent has none, and any will do.
function array [int] of var int: choco_internal_starts(array [int] of var opt int: start) =
  [if ub(bool2int(occurs(s))) = 0 then 0 else deopt(s) endif | s in start];
