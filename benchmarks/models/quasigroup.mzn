% Quasigroup with holes: complete a Latin square from which cells were erased.

include "all_different.mzn";

int: n;
int: seed;
int: percent_erased = 42;

% A number in 0..below - 1 that depends on the seed and on the key.
function int: random(int: key, int: below) =
  let {
    int: prime = 1000000007;
    int: a = (key * 48271 + seed * 69621 + 12345) mod prime;
    int: b = (a * a + key) mod prime;
  } in (b * b + a) mod prime mod below;

set of int: N = 0..n - 1;
function array [N] of int: shuffled(int: key) =
  array1d(N, sort_by([i | i in N], [random(key * n + i, 1000000) | i in N]));
array [N] of int: row = shuffled(n + 1);
array [N] of int: column = shuffled(n + 2);

array [N, N] of var N: square;

constraint forall (i, j in N where random(i * n + j, 100) >= percent_erased) (
  square[i, j] = (row[i] + column[j]) mod n
);
constraint forall (i in N) (all_different(square[i, ..]) /\ all_different(square[.., i]));

solve :: int_search(array1d(square), first_fail, indomain_min) satisfy;
