% Place n queens on a board of n by n, so that none attacks another. Unlike ../queens.mzn, this leaves the
% solver no choice of consistency.

include "all_different.mzn";

int: n;

array [1..n] of var 1..n: column;
array [1..n] of var 2..2 * n: rising :: no_output;
array [1..n] of var 1 - n..n - 1: falling :: no_output;

constraint forall (row in 1..n) (
  (rising[row] = column[row] + row) :: domain /\ (falling[row] = column[row] - row) :: domain
);
constraint all_different(column) :: value_propagation;
constraint all_different(rising) :: value_propagation;
constraint all_different(falling) :: value_propagation;

solve :: int_search(column, first_fail, indomain_min) satisfy;
