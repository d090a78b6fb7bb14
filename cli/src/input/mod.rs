//! Where items come from: the command line, or the [`lines`](mod@lines) of a file or of standard input.

mod items;
mod lines;
mod origin;

pub use items::{break_text, has_text, items, sentences};
pub use lines::{Items, lines, raw_lines};
pub use origin::{Origin, count};
