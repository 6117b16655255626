node(1..3). { node(4..5) }.
{ edge(X,Y) } :- node(X), node(Y), X < Y.
