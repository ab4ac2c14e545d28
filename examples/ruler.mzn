% The shortest ruler with seven marks, no two pairs of which are the same distance apart.
% ruler.fzn is this model compiled: minizinc --compile --no-output-ozn --solver choco -G std ruler.mzn

int: n = 7;
array [1..n] of var 0..n * n: mark;

array [int] of var int: distance = [mark[j] - mark[i] | i, j in 1..n where i < j];

constraint mark[1] = 0;
constraint forall (i in 1..n - 1) (mark[i] < mark[i + 1]);
constraint forall (a, b in index_set(distance) where a < b) (distance[a] != distance[b]);

solve :: int_search(mark, input_order, indomain_min) minimize mark[n];
