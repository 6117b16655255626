//! Tests through the library's public face and the executable.

mod cases;
mod comparing;
mod compiling;
mod encodings;
mod first_order;
mod qbfs;
mod solving;
mod support;
