include "choco_ordering.mzn";

predicate fzn_seq_precede_chain_int(array [int] of var int: xs) = choco_seq_precede_chain(array1d(xs));
