% The shortest round trip through all cities, from city 1.
1 { go(X,Y) : road(X,Y,_) } 1 :- city(X).
1 { go(X,Y) : road(X,Y,_) } 1 :- city(Y).
visited(Y) :- go(1,Y).
visited(Y) :- visited(X), go(X,Y).
:- city(X), not visited(X).
#minimize { D,X,Y : go(X,Y), road(X,Y,D) }.
#show go/2.
