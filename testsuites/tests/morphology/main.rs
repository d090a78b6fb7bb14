//! Tokenizers and finite-state morphology: the file formats, the MORPHOLOGY section, and look-up.

mod formats;
mod grammar;
mod random;
mod scripts;
mod section;
mod xerox;
