% Next to nothing to solve: its time is that of starting and ending the solver.

var 1..9: x;
var 1..9: y;

constraint x + 2 * y = 14;

solve satisfy;
