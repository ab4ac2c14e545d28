% Orders cars on a line so that no station sees too many cars with its option in a row.

include "among.mzn";
include "global_cardinality.mzn";

int: n;
int: seed;
int: classes = 10;

function int: random(int: k) = if k = 0 then seed else (random(k - 1) * 1103 + 12347) mod 65521 endif;

% At most limit[o] of any window[o] cars in a row may have option o.
array [1..5] of int: limit = [1, 2, 1, 2, 1];
array [1..5] of int: window = [2, 3, 3, 5, 5];
array [1..5] of set of int: needing =
  [{c | c in 1..classes where random(5 * c + o) mod 100 < 85 * limit[o] div window[o]} | o in 1..5];
array [1..n] of int: orders = [1 + random(60 + i) mod classes | i in 1..n];
array [1..classes] of int: demand = [sum (c in orders) (c = class) | class in 1..classes];

array [1..n] of var 1..classes: line;

constraint global_cardinality(line, [c | c in 1..classes], demand);
constraint forall (o in 1..5, first in 1..n - window[o] + 1) (
  among(line[first..first + window[o] - 1], needing[o]) <= limit[o]
);

solve :: int_search(line, input_order, indomain_min) satisfy;
