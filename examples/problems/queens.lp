% Queens that do not attack each other, on a board with blocked squares.
1 { queen(R,1..N) } 1 :- size(N), R = 1..N.
:- queen(R,C), queen(S,C), R < S.
:- queen(R,C), queen(S,D), R < S, S-R = |C-D|.
:- queen(R,C), blocked(R,C).
#show queen/2.
