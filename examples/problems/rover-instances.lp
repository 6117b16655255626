home(1).
1 { goal(2..4) } 1.
{ path(X,Y) } :- X = 1..4, Y = 1..4, X != Y.
1 { battery(2..4) } 1.
1 { horizon(1..4) } 1.
