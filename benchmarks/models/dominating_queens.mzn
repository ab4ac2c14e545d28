% The fewest queens that attack or occupy every square of a board.

include "nvalue.mzn";

int: n;

set of int: Square = 0..n * n - 1;

test attacks(int: a, int: b) =
  let { int: rows = abs(a div n - b div n); int: columns = abs(a mod n - b mod n) } in
    rows = 0 \/ columns = 0 \/ rows = columns;

% For each square, a queen that covers it.
array [Square] of var Square: guard;
var 1..n: queens;

constraint forall (a in Square) (guard[a] in {b | b in Square where attacks(a, b)});
constraint nvalue(queens, guard);

solve :: int_search(guard, first_fail, indomain_min) minimize queens;
