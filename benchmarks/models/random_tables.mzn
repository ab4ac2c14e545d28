% A seeded random problem of tables, each allowing a share of all tuples. With arity 2 it is the
% classic random binary CSP.
% Try: -D "n=24"
include "table.mzn";

int: n;
int: values = 6;
int: arity = 3;
int: tables = 7 * n div 3;
int: percent = 47;
int: seed = 1;

function int: square(int: v) = (v * v + 12345) mod 1000003;
function int: noise(int: a, int: b) = square(square(square(seed * 7919 + a * 131) + b) + a);

array [0..n - 1] of var 0..values - 1: x;

constraint forall (t in 1..tables) (
  let {
    array [int] of int: order = arg_sort([noise(t + tables, i) | i in 1..n]);
    array [int] of int: cells = [
      code div pow(values, j - 1) mod values
      | code in 0..pow(values, arity) - 1 where noise(t, code) mod 100 < percent, j in 1..arity
    ];
  } in table([x[order[j] - 1] | j in 1..arity], array2d(1..length(cells) div arity, 1..arity, cells))
);

solve :: int_search(x, first_fail, indomain_min) satisfy;
