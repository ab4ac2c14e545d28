% A mix of common constraints whose FlatZinc grows in proportion to n, for measuring loading.

include "all_different.mzn";

int: n;

array [0..n - 1] of var 0..99: x;
array [0..n - 1] of var 1..5: choice;

% Far from i in the array, as the variables of a real constraint often are.
function var int: partner(int: i, int: stride) = x[(i * stride + 1) mod n];

constraint forall (i in 0..n - 1) (
  x[i] + 2 * partner(i, 7) - partner(i, 13) <= 200 + i mod 50 /\
    (x[i] + 3 <= partner(i, 31) \/ partner(i, 31) + 2 <= x[i]) /\
    [partner(i, 3), partner(i, 11), partner(i, 17), 40, 60][choice[i]] >= x[i]
);
constraint forall (i in 0..n div 10 - 1) (all_different(x[10 * i..10 * i + 9]));

solve :: int_search(x, input_order, indomain_min) minimize sum(choice);
