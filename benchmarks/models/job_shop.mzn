% Job shop: each job visits every machine once, in an order of its own. Minimise the makespan.
% Try: -D "jobs=10; machines=10; seed=1"

include "disjunctive.mzn";

int: jobs;
int: machines;
int: seed;

% Pseudo-random numbers: the seed decides them all.
function int: scramble(int: x) = (x * x + 12345 * x + 6789) mod 1000003;
function int: draw(int: stream, int: index, int: count) =
  scramble(scramble(scramble(seed * 101 + stream) + index)) mod count;

set of int: Job = 1..jobs;
set of int: Machine = 1..machines;
array [Job, Machine] of int: duration =
  array2d(Job, Machine, [1 + draw(1, j * machines + m, 99) | j in Job, m in Machine]);
array [Job, Machine] of Machine: route = array2d(Job, Machine, [
  m | j in Job, m in sort_by([k | k in Machine], [draw(2, j * machines + k, 10000) | k in Machine])
]);

array [Job, Machine] of var 0..sum(duration): start;
var 0..sum(duration): makespan;

constraint forall (j in Job, step in Machine) (
  start[j, route[j, step]] + duration[j, route[j, step]] <=
    if step < machines then start[j, route[j, step + 1]] else makespan endif
);
constraint forall (m in Machine) (disjunctive(start[.., m], duration[.., m]));

solve :: int_search(array1d(start) ++ [makespan], smallest, indomain_min) minimize makespan;
output ["makespan = \(makespan)\n"];
