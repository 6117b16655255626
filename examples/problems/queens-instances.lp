1 { size(4..6) } 1.
{ blocked(1..N,1..N) } 2 :- size(N).
