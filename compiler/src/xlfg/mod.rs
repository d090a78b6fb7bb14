//! The front end for XLFG's notation.
//!
//! [`read`] turns the files of a project into its [`syntax`], [`lower`] restates that in the
//! grammar model, and [`load`] runs the two. `docs/xlfg.md` has the choices that the manual leaves open.

pub mod load;
mod lower;
mod read;
mod syntax;
