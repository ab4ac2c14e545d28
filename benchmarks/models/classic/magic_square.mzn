% The numbers 1 to n * n in a square whose rows, columns and two diagonals have the same sum. It is
% associative: any two cells that face each other across the centre add up to n * n + 1.

include "all_different.mzn";

int: n;
int: total = n * (n * n + 1) div 2;

array [1..n, 1..n] of var 1..n * n: square;

constraint all_different(square) :: value_propagation;
constraint forall (i in 1..n div 2) (sum(square[i, ..]) = total /\ sum(square[.., i]) = total);
% This settles the other rows and columns, and the diagonals.
constraint forall (i, j in 1..n where i * n + j <= (n + 1 - i) * n + n + 1 - j) (
  (square[i, j] + square[n + 1 - i, n + 1 - j] = n * n + 1) :: domain
);
% Of a square and its rotations and reflections, keep one.
constraint square[1, 1] < square[1, n] /\ square[1, n] <= n * n div 2;

solve :: int_search(array1d(square), first_fail, indomain_split) satisfy;
