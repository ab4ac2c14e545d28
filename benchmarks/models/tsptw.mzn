% The shortest tour from depot 1 that visits each customer within a time window.

include "circuit.mzn";

int: n;
int: seed;
int: window;

% A number in 0..below - 1 that depends on the seed and on the key.
function int: random(int: key, int: below) =
  let {
    int: prime = 1000000007;
    int: a = (key * 48271 + seed * 69621 + 12345) mod prime;
    int: b = (a * a + key) mod prime;
  } in (b * b + a) mod prime mod below;

set of int: Node = 1..n;
array [Node, Node] of int: distance = array2d(Node, Node, [
  abs(random(i, 50) - random(j, 50)) + abs(random(n + i, 50) - random(n + j, 50)) | i, j in Node
]);
% The windows lie around the tour 1, 2, ..., n, so there is a solution.
array [Node] of int: opens =
  [max(0, sum (j in 2..i) (distance[j - 1, j]) - random(2 * n + i, window)) | i in Node];

array [Node] of var Node: next;
array [Node] of var 0..max(opens) + window: visit;

constraint circuit(next);
constraint visit[1] = 0;
constraint forall (i in Node) (visit[i] in opens[i]..opens[i] + window);
constraint forall (i in Node, j in 2..n where i != j) (next[i] = j -> visit[i] + distance[i, j] <= visit[j]);

solve :: int_search(next, first_fail, indomain_min) minimize sum (i in Node) (distance[i, next[i]]);
