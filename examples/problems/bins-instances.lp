bin(1..2). { bin(3) }.
{ item(I,1..4) } 1 :- I = 1..4.
1 { size(3..6) } 1.
{ enemies(I,J) : item(I,_), item(J,_), I < J } 2.
