//! Trees, matrices and argument structures as SVG.
//!
//! A [`Drawing`](canvas::Drawing) is SVG markup with its size. Every constituent, matrix and tag
//! has `data-unit`, the number that its f-structure has in JSON, so that a page can link them.

pub mod argument_structure;
pub mod canvas;
pub mod matrix;
pub mod tree;
