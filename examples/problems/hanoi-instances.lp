peg(a;b;c). disk(1..2). { disk(3) }.
1 { start(D,P) : peg(P) } 1 :- disk(D).
1 { goal(D,P) : peg(P) } 1 :- disk(D).
