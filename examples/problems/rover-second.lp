% The problem of rover.lp, in another style.
tick(0..H-1) :- horizon(H).
place(X,0) :- home(X).
{ drive(Y,T) } :- place(X,T), path(X,Y), tick(T).
:- drive(X,T), drive(Y,T), X < Y.
moves(T) :- drive(Y,T).
place(Y,T+1) :- drive(Y,T).
place(X,T+1) :- place(X,T), tick(T), not moves(T).
:- battery(B), #count { T : moves(T) } >= B.
arrived :- goal(X), horizon(H), place(X,H).
:- not arrived.
#show drive/2.
