% The source of the seeds named `predicates`: one call of each kind of predicate.
include "globals.mzn";
include "experimental/assume.mzn";
include "experimental/on_restart.mzn";
array [1..3] of var 1..3: x;
array [1..3] of var 0..4: s;
var set of 1..3: t;
var 0.5..2.0: f;
constraint circuit(x) /\ table(x, [| 2, 3, 1 | 3, 1, 2 |]) /\ lex_less(x, s);
constraint cumulative(s, x, [1, 2, 1], 2) /\ disjunctive(s, [1, 1, 2]) /\ diffn(s, x, x, s);
constraint regular(x, 2, 3, [| 1, 2, 0 | 2, 1, 1 |], 1, {1, 2}) /\ global_cardinality(x, [1], [s[1]]);
constraint bin_packing(3, x, [1, 2, 2]) /\ inverse(x, x) /\ nvalue(s[2], x) /\ value_precede_chain([1, 2], x);
constraint card(t) = s[x[1]] /\ sin(f) <= f / x[2];
constraint assume([x[1] > s[1]]) /\ (status() = SAT -> sol(x[1]) = uniform_on_restart(1, 3));
