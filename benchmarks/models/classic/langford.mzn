% Langford's problem: arrange two copies of each of 1 to n in a row, with k places between the copies of k.

include "all_different.mzn";

int: n;

array [1..n] of var 1..2 * n: first;
array [1..n] of var 1..2 * n: second;

constraint forall (k in 1..n) ((second[k] = first[k] + k + 1) :: domain);
constraint all_different(first ++ second) :: value_propagation;

solve :: int_search(first, first_fail, indomain_min) satisfy;
