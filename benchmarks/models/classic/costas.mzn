% A Costas array: n dots, one in each row and column, of which no two pairs are displaced alike.

include "all_different.mzn";

int: n;

array [1..n] of var 1..n: column;

constraint all_different(column) :: value_propagation;
constraint forall (rows in 1..n - 2) (
  all_different([column[i + rows] - column[i] | i in 1..n - rows]) :: value_propagation
);
% Of an array and its mirror image, keep one.
constraint column[1] < column[n];

solve :: int_search(column, input_order, indomain_min) satisfy;
