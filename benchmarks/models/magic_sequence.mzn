% A sequence in which the element at i tells how often i occurs.

include "global_cardinality.mzn";

int: n;

array [0..n - 1] of var 0..n - 1: s;

constraint global_cardinality(s, array1d(0..n - 1, [i | i in 0..n - 1]), s);

solve :: int_search(s, input_order, indomain_min) satisfy;
