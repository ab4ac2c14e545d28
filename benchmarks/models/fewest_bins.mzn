% Packs items of generated weights into as few bins as possible.

include "bin_packing_load.mzn";

int: n;
int: seed;
int: capacity = 100;

function int: random(int: k) = if k = 0 then seed else (random(k - 1) * 1103 + 12347) mod 65521 endif;

array [1..n] of int: weight = reverse(sort([20 + random(i) mod 36 | i in 1..n]));
int: fewest = (sum(weight) + capacity - 1) div capacity;
int: most = fewest + 2 + n div 20;

array [1..n] of var 1..most: bin;
array [1..most] of var 0..capacity: load;
var fewest..most: used;

constraint bin_packing_load(load, bin, weight);
constraint forall (b in 1..most) (b > used -> load[b] = 0);
% Bins are opened in order.
constraint bin[1] = 1 /\ forall (i in 2..n) (bin[i] <= 1 + max(bin[1..i - 1]));

solve :: int_search([used] ++ bin, input_order, indomain_min) minimize used;
