% Resource-constrained project scheduling: tasks with precedences share four resources. Minimise the
% makespan.
% Try: -D "tasks=30; capacity=18; seed=1"

include "cumulative.mzn";

int: tasks;
int: capacity;
int: seed;

% Pseudo-random numbers: the seed decides them all.
function int: scramble(int: x) = (x * x + 12345 * x + 6789) mod 1000003;
function int: draw(int: stream, int: index, int: count) =
  scramble(scramble(scramble(seed * 101 + stream) + index)) mod count;

set of int: Task = 1..tasks;
set of int: Resource = 1..4;
array [Task] of int: duration = [1 + draw(1, t, 10) | t in Task];
array [Resource, Task] of int: need =
  array2d(Resource, Task, [draw(2, r * tasks + t, 11) | r in Resource, t in Task]);

array [Task] of var 0..sum(duration): start;
var 0..sum(duration): makespan;

constraint forall (t in Task, link in 1..2) (
  let { int: next = t + 1 + draw(2 + link, t, 10) } in
  start[t] + duration[t] <= if next <= tasks then start[next] else makespan endif
);
constraint forall (r in Resource) (cumulative(start, duration, need[r, ..], capacity));

solve :: int_search(start ++ [makespan], smallest, indomain_min) minimize makespan;
output ["makespan = \(makespan)\n"];
