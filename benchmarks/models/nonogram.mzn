% A nonogram whose clues come from a seeded random picture: a `regular` for each row and column.
include "regular.mzn";

int: n = 25;
int: seed = 1;

function int: square(int: v) = (v * v + 12345) mod 1000003;
function int: noise(int: k) = square(square(square(seed * 7919 + k * 31) + k));

array [1..n, 1..n] of 0..1: picture = array2d(1..n, 1..n, [bool2int(noise(k) mod 100 < 45) | k in 1..n * n]);

% 1 is white and 2 is black.
array [1..n, 1..n] of var 1..2: cell;

% The states are the places in the shortest line with the same blocks and a white cell at each end.
predicate same_blocks(array [int] of var int: line, array [int] of int: drawn) =
  let {
    array [int] of int: padded = drawn ++ [0];
    array [int] of int: shape =
      [0] ++ [padded[i] | i in 1..n + 1 where padded[i] = 1 \/ (i > 1 /\ padded[max(1, i - 1)] = 1)];
    int: last = length(shape);
  } in regular(
    line, last, 2,
    array2d(1..last, 1..2, [
      if colour = 0 /\ shape[q] = 0 then q
      elseif q = last then 0
      elseif shape[q + 1] = colour then q + 1
      else 0 endif
      | q in 1..last, colour in 0..1
    ]),
    1, max(1, last - 1)..last
  );

constraint forall (i in 1..n) (
  same_blocks(row(cell, i), row(picture, i)) /\ same_blocks(col(cell, i), col(picture, i))
);

solve :: int_search(array1d(cell), input_order, indomain_max) satisfy;
