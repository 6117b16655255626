% A week's rota. Each day needs enough staff, nobody works three days in a row, and wishes for a free day count.
day(1..5).
{ works(P,D) : day(D) } 4 :- person(P).
:- need(D,N), #count { P : works(P,D) } < N.
:- works(P,D), works(P,D+1), works(P,D+2).
:~ works(P,D), wish(P,D). [1@2,P,D]
:~ works(P,D). [1@1,P,D]
#show works/2.
