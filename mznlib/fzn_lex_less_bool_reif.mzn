include "fzn_lex_less_int_reif.mzn";

predicate fzn_lex_less_bool_reif(array [int] of var bool: xs, array [int] of var bool: ys, var bool: c) =
  fzn_lex_less_int_reif([bool2int(x) | x in xs], [bool2int(y) | y in ys], c);
