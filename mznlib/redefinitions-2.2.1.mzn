% Native in choco, so MiniZinc need not decompose it.

predicate int_pow_fixed(var int: x, int: y, var int: z);
