% In a sparse graph, the tour whose longest arc is shortest.

include "circuit.mzn";

int: n;
int: seed;
int: degree;

% A number in 0..below - 1 that depends on the seed and on the key.
function int: random(int: key, int: below) =
  let {
    int: prime = 1000000007;
    int: a = (key * 48271 + seed * 69621 + 12345) mod prime;
    int: b = (a * a + key) mod prime;
  } in (b * b + a) mod prime mod below;

set of int: Node = 1..n;
array [Node, Node] of int: length = array2d(Node, Node, [random(i * n + j, 1000) | i, j in Node]);

array [Node] of var Node: next;
var 0..1000: longest;

% The arcs to i + 1 make sure of a tour.
constraint forall (i in Node) (
  next[i] in {i mod n + 1} union {1 + random((n + 1 + k) * n + i, n) | k in 1..degree}
);
constraint circuit(next);
constraint forall (i in Node, j in dom(next[i])) (next[i] = j -> longest >= length[i, j]);

solve :: int_search(next ++ [longest], input_order, indomain_min) minimize longest;
