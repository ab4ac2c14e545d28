% The cheapest assignment of workers to jobs, where some workers must get an earlier job than others.

include "choco.mzn";

int: n;
int: seed;

% A number in 0..below - 1 that depends on the seed and on the key.
function int: random(int: key, int: below) =
  let {
    int: prime = 1000000007;
    int: a = (key * 48271 + seed * 69621 + 12345) mod prime;
    int: b = (a * a + key) mod prime;
  } in (b * b + a) mod prime mod below;

array [1..n, 1..n] of int: price = array2d(1..n, 1..n, [random(i * n + j, 100) | i, j in 1..n]);

array [1..n] of var 1..n: job;
var 0..100 * n: cost;

constraint choco_min_weight_all_different(job, price, cost);
constraint forall (i in 1..n div 2) (job[i] < job[i + 1 + random(i, n - i)]);

solve :: int_search(job, first_fail, indomain_min) minimize cost;
