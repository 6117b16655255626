% A course is open once all that it requires is passed, or a waiver covers that.
course(logic;algebra;solving;proofs;thesis).
requires(solving,logic;proofs,logic;proofs,algebra;thesis,solving).
waived(algebra).
advanced(solving;proofs).

open(C) <- course(C) & ![R]:(requires(C,R) -> passed(R) | waived(R)).
passed(C) | not passed(C) <- open(C).

% Some advanced course is the major. It must be passed, and so must some course that builds on it, if there is one.
?[C]:(advanced(C) & major(C)).
major(C) -> not not (passed(C) & (?[D]:requires(D,C) -> ?[D]:(requires(D,C) & passed(D)))).

% Nothing else is taken without need.
<- passed(C) & not (major(C) | ?[D]:(major(D) & requires(C,D)) | ?[D]:(passed(D) & requires(D,C))).

#show major/1.
#show passed/1.
