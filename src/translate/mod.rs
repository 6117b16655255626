mod clauses;
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Minimize { None, Fast, #[default] Sat, Global, Exact }
