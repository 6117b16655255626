% Up to four items, each with a weight and a value.
{ item(I,1..3,1..3) } 1 :- I = 1..4.
1 { capacity(2..7) } 1.
