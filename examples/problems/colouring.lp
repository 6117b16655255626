% Neighbours get different colours, and as few of the three as possible are used.
1 { colour(X,1..3) } 1 :- node(X).
:- edge(X,Y), colour(X,C), colour(Y,C).
used(C) :- colour(_,C).
:- used(C), C > 1, not used(C-1).
#minimize { 1,C : used(C) }.
#show colour/2.
