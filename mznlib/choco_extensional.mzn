% Tables and automata, as the solver takes them. Matrices are flat, one row after another.

% xs, which is not empty, equals one of the rows.
predicate choco_table(array [int] of var int: xs, array [int] of int: rows);
predicate choco_table_reif(array [int] of var int: xs, array [int] of int: rows, var bool: b);
predicate choco_table_imp(array [int] of var int: xs, array [int] of int: rows, var bool: b);

% A deterministic automaton accepts xs. The matrix `next` has a row for each state from 1 and a
% column for each of the range `symbols`, and 0 in it rejects.
predicate choco_regular(
  array [int] of var int: xs, set of int: symbols, array [int] of int: next, int: start, set of int: accepting
);

% The same, and total adds up the costs, laid out like `next`, of the moves made.
predicate choco_cost_regular(
  array [int] of var int: xs, set of int: symbols, array [int] of int: next, int: start, set of int: accepting,
  array [int] of int: costs, var int: total
);

% Some run of an automaton accepts xs. Its move i leads from from[i] to to[i] on any of symbols[i].
predicate choco_automaton(
  array [int] of var int: xs, array [int] of int: from, array [int] of set of int: symbols, array [int] of int: to,
  int: start, set of int: accepting
);
