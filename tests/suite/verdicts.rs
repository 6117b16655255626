//! Pairs in which two features meet, each with the verdict that clingo bears out.

use crate::support::tools::{Folder, Run, replay};

fn equiv(left: &str, right: &str, flags: &str) -> Run {
    Folder::with(&[("l.lp", left), ("r.lp", right)]).proving(&format!("equiv l.lp r.lp --json {flags}"))
}

#[test]
fn an_output_that_is_an_input_is_compared_where_only_one_side_derives_it() {
    let rows = [
        ("{p(X)} :- q(X).", "", "--uniform"),
        ("", "{p(X)} :- q(X).", "--uniform"),
        ("p(X) :- q(X).", "", "--uniform --inclusion"),
        ("{-p(X)} :- q(X).", ":- q(X), -p(X), not q(X).", "--uniform --prove"),
        ("p(Y) :- p(X), e(X,Y).", "", "--uniform --inclusion --prove"),
    ];
    for (left, right, flags) in rows {
        let run = equiv(left, right, flags);
        assert_eq!(run.status, 1, "{left}\n{right}\n{}", run.stdout);
        replay(left, right, &run);
    }
    assert_eq!(equiv("p(X) :- p(X), q(X). h :- q(_).", "", "--uniform --output p/1 --prove").status, 0);
}
