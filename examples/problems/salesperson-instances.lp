% Three or four cities. Each road is missing, or has one length.
city(1..3). { city(4) }.
{ road(X,Y,1..3) } 1 :- city(X), city(Y), X != Y.
