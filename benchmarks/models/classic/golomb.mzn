% The shortest ruler with n marks on which no two pairs of marks are equally far apart. Unlike
% ../golomb.mzn, this leaves the solver no choice of consistency, and bounds the distances.

include "all_different.mzn";

int: n;

array [1..n] of var 0..n * n: mark;

% The k gaps between two marks all differ, so they add up to at least 1 + 2 + ... + k.
function var int: distance(int: i, int: j) =
  let { var (j - i) * (j - i + 1) div 2..n * n: d = mark[j] - mark[i] } in d;

constraint mark[1] = 0;
constraint all_different([distance(i, j) | i, j in 1..n where i < j]) :: bounds;
% Of a ruler and its mirror image, keep one.
constraint distance(1, 2) < distance(n - 1, n);

solve :: int_search(mark, input_order, indomain_min) minimize mark[n];
