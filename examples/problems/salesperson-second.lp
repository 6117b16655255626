% The problem of salesperson.lp, in another style.
{ go(X,Y) } :- road(X,Y,_).
:- city(X), #count { Y : go(X,Y) } != 1.
:- city(Y), #count { X : go(X,Y) } != 1.
leads(X,Y) :- go(X,Y).
leads(X,Z) :- go(X,Y), leads(Y,Z).
:- city(Y), not leads(1,Y).
:~ go(X,Y), road(X,Y,D). [D,X]
#show go/2.
