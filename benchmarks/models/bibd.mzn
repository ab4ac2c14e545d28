% A balanced incomplete block design, with its rows and its columns in lexicographic order.
include "lex_lesseq.mzn";

int: v = 15;
int: k = 5;
int: lambda = 2;

int: r = lambda * (v - 1) div (k - 1);
int: b = v * r div k;

array [1..v, 1..b] of var bool: m;

constraint forall (i in 1..v) (sum(row(m, i)) = r);
constraint forall (j in 1..b) (sum(col(m, j)) = k);
constraint forall (i, h in 1..v where i < h) (sum (j in 1..b) (m[i, j] /\ m[h, j]) = lambda);
constraint forall (i in 2..v) (lex_lesseq(row(m, i), row(m, i - 1)));
constraint forall (j in 2..b) (lex_lesseq(col(m, j), col(m, j - 1)));

solve :: bool_search(array1d(m), input_order, indomain_max) satisfy;
