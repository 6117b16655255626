% Up to five rooms with any doors between them, and a budget.
1 { rooms(1..5) } 1.
room(1..N) :- rooms(N).
{ door(R,S) } :- room(R), room(S), R != S.
1 { budget(1..3) } 1.
#show room/1. #show door/2. #show budget/1.
