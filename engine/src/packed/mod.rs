//! Packed f-structures in free-choice form, as XLE's Prolog files have them.
//!
//! A [`Packed`](facts::Packed) is a list of facts, each true in some context of choices. The
//! [`builder`] makes one, and [`unpack`] lists its analyses. This module serves the file formats
//! of the command line, and is outside the compatibility promise.

pub(crate) mod builder;
mod closure;
pub mod facts;
mod folding;
mod selection;
pub(crate) mod surface;
pub mod unpack;
