% A rover follows paths to its goal within the horizon, and must keep some charge.
at(X,0) :- home(X).
charge(C,0) :- battery(C).
time(0).
time(T+1) :- time(T), not horizon(T).
{ drive(Y,T) : path(X,Y) } 1 :- at(X,T), time(T+1).
at(Y,T+1) :- drive(Y,T).
at(X,T+1) :- at(X,T), time(T+1), not drive(_,T).
charge(C-1,T+1) :- charge(C,T), drive(_,T).
charge(C,T+1) :- charge(C,T), time(T+1), not drive(_,T).
:- charge(C,_), C < 1.
:- horizon(T), goal(X), not at(X,T).
#show drive/2.
