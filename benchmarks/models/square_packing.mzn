% Square packing: fit the squares of sides 1 to n into a strip of the given width. Minimise its height.
% Try: -D "n=12; width=26"

include "diffn.mzn";

int: n;
int: width;

array [1..n] of int: side = [n + 1 - i | i in 1..n];

array [1..n] of var 0..width: x;
array [1..n] of var 0..sum(side): y;
var 0..sum(side): height;

constraint forall (i in 1..n) (x[i] + side[i] <= width /\ y[i] + side[i] <= height);
constraint diffn(x, y, side, side);

solve :: int_search([height] ++ y ++ x, input_order, indomain_min) minimize height;
output ["height = \(height)\n"];
